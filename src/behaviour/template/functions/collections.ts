import { readJson } from '../../query/json.js';
import { checkCount } from '../limits.js';
import { typeOf } from '../printf.js';
import { type Dict, describeKind, fieldOf, isTrue, kindOf } from '../values.js';
import { asEntries, asInt, asList, asText, type Functions, variadic } from './callable.js';
import { toRawJson } from './json.js';

/** Equal for values that are deeply equal. */
const identityOf = (value: unknown) => toRawJson(value);

const isDict = (value: unknown): value is Dict =>
  kindOf(value) === 'map' && [Object.prototype, null].includes(Object.getPrototypeOf(value));

function changeable(value: unknown): Dict {
  if (isDict(value)) return value;
  throw new Error(`Only a map from dict or from JSON can be changed, not ${describeKind(value)} like this.`);
}

/** An assignment would take `__proto__` for the prototype. */
const put = (dict: Dict, key: string, value: unknown) =>
  Object.defineProperty(dict, key, { value, enumerable: true, writable: true, configurable: true });

function mergeInto(target: Dict, source: unknown, overwrite: boolean): Dict {
  for (const [key, value] of asEntries(source)) {
    const present = fieldOf(target, key);
    if (isDict(present) && kindOf(value) === 'map') mergeInto(present, value, overwrite);
    else if (overwrite || !isTrue(present)) put(target, key, value);
  }
  return target;
}

const merging = (overwrite: boolean) =>
  variadic((target, ...sources) =>
    sources.reduce((merged: Dict, source) => mergeInto(merged, source, overwrite), changeable(target)),
  );

function chunk(size: number, items: unknown[]): unknown[][] {
  if (size < 1) throw new Error('The size must be 1 or more.');
  const length = Math.ceil(items.length / size);
  return Array.from({ length }, (_, index) => items.slice(index * size, (index + 1) * size));
}

function without(list: unknown, ...unwanted: unknown[]): unknown[] {
  const identities = new Set(unwanted.map(identityOf));
  return asList(list).filter((item) => !identities.has(identityOf(item)));
}

function concat(...lists: unknown[]): unknown[] {
  checkCount(lists.reduce((count: number, list) => count + asList(list).length, 0));
  return lists.flatMap(asList);
}

function dig(...args: unknown[]): unknown {
  if (args.length < 3) throw new Error('It takes keys, then a default, then a map.');
  const found = args.slice(0, -2).reduce((owner, key) => fieldOf(owner, asText(key)), args.at(-1));
  return found === undefined ? args.at(-2) : found;
}

const keeping = (listed: boolean) =>
  variadic((map, ...keys) =>
    Object.fromEntries(asEntries(map).filter(([key]) => keys.includes(key) === listed)),
  );

const list = variadic((...items) => items);
const append = (items: unknown, item: unknown) => [...asList(items), item];

export const lists: Functions = {
  list,
  tuple: list,
  first: (items) => asList(items)[0],
  last: (items) => asList(items).at(-1),
  rest: (items) => asList(items).slice(1),
  initial: (items) => asList(items).slice(0, -1),
  append,
  push: append,
  prepend: (items, item) => [item, ...asList(items)],
  concat: variadic(concat),
  reverse: (items) => asList(items).toReversed(),
  uniq: (items) => [...new Map(asList(items).map((item) => [identityOf(item), item])).values()],
  without: variadic(without),
  has: (item, items) => without(items, item).length < asList(items).length,
  compact: (items) => asList(items).filter(isTrue),
  chunk: (size, items) => chunk(asInt(size), asList(items)),
};

export const dicts: Functions = {
  dict: variadic((...args) =>
    Object.fromEntries(chunk(2, args).map(([key, value = '']) => [asText(key), value])),
  ),
  get: (map, key) => fieldOf(map, asText(key)) ?? '',
  set: (map, key, value) => put(changeable(map), asText(key), value),
  unset(map, key) {
    delete changeable(map)[asText(key)];
    return map;
  },
  hasKey: (map, key) => fieldOf(map, asText(key)) !== undefined,
  keys: variadic((...maps) => maps.flatMap(asEntries).map(([key]) => key)),
  values: (map) => asEntries(map).map(([, value]) => value),
  pluck: variadic((key, ...maps) =>
    maps.map((map) => fieldOf(map, asText(key))).filter((value) => value !== undefined),
  ),
  pick: keeping(true),
  omit: keeping(false),
  dig: variadic(dig),
  merge: merging(false),
  mergeOverwrite: merging(true),
  deepCopy: (value) => readJson(toRawJson(value)),
};

export const choices: Functions = {
  default: variadic((fallback, value = undefined) => (isTrue(value) ? value : fallback)),
  empty: (value) => !isTrue(value),
  coalesce: variadic((...values) => values.find(isTrue)),
  all: variadic((...values) => values.every(isTrue)),
  any: variadic((...values) => values.some(isTrue)),
  ternary: (whenTrue, whenFalse, condition) => (isTrue(condition) ? whenTrue : whenFalse),
  deepEqual: (a, b) => identityOf(a) === identityOf(b),
  kindOf,
  kindIs: (kind, value) => kindOf(value) === kind || (kind === 'float64' && kindOf(value) === 'int'),
  typeOf,
  fail(message) {
    throw new Error(asText(message));
  },
};
