// How JavaScript's values behave as Go's.
import { WrittenNumber } from '../query/json.js';
import { joinWithin } from './limits.js';
import { Time } from './time.js';

export type Dict = Record<string, unknown>;

export const isNil = (value: unknown) => value === undefined || value === null;

export const isNumber = (value: unknown): value is number | bigint | WrittenNumber =>
  typeof value === 'number' || typeof value === 'bigint' || value instanceof WrittenNumber;

/** No prototype of JavaScript's own has such a name, so these lead nowhere but to the data. */
export const isExported = (name: string) => /^[A-Z]/.test(name);

export type Kind = 'invalid' | 'bool' | 'string' | 'int' | 'float64' | 'slice' | 'struct' | 'func' | 'map';

export function kindOf(value: unknown): Kind {
  if (typeof value === 'string') return 'string';
  if (isNil(value)) return 'invalid';
  if (typeof value === 'boolean') return 'bool';
  if (isNumber(value)) return /^-?\d+$/.test(String(value)) ? 'int' : 'float64';
  if (Array.isArray(value)) return 'slice';
  if (value instanceof Time || value instanceof Date) return 'struct';
  return typeof value === 'function' ? 'func' : 'map';
}

const KIND_NAMES: Record<Kind, string> = {
  invalid: 'nothing',
  bool: 'true or false',
  string: 'text',
  int: 'a number',
  float64: 'a number',
  slice: 'a list',
  struct: 'a time',
  func: 'a function',
  map: 'a map',
};

export const describeKind = (value: unknown) => KIND_NAMES[kindOf(value)];

const isEnumerable = Object.prototype.propertyIsEnumerable;

export function fieldOf(owner: unknown, name: string, exported = isExported(name)): unknown {
  if (isNil(owner)) return undefined;
  if (typeof owner !== 'object')
    throw new Error(`It is asked of ${describeKind(owner)}, which has no fields.`);
  if (owner instanceof Map && owner.has(name)) return owner.get(name);
  return exported || isEnumerable.call(owner, name) ? (owner as Dict)[name] : undefined;
}

function gettersOf(prototype: object | null): string[] {
  if (prototype === null || prototype === Object.prototype) return [];
  const own = Object.entries(Object.getOwnPropertyDescriptors(prototype))
    .filter(([name, { get }]) => get && isExported(name))
    .map(([name]) => name);
  return [...own, ...gettersOf(Object.getPrototypeOf(prototype))];
}

/** Sorted, which is how Go ranges over a map and prints it. */
export function keysOf(map: object): string[] {
  if (map instanceof Map) return [...map.keys()].sort();
  const own = Object.keys(map).filter((key) => typeof (map as Dict)[key] !== 'function');
  return [...own, ...gettersOf(Object.getPrototypeOf(map))].sort();
}

export function entriesOf(map: object): [string, unknown][] {
  return keysOf(map).map((key) => [key, fieldOf(map, key)]);
}

export function isTrue(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return Boolean(value);
  if (Array.isArray(value)) return value.length > 0;
  if (value instanceof WrittenNumber) return Number(value) !== 0;
  return kindOf(value) === 'struct' || keysOf(value).length > 0;
}

function* countTo(count: number): Generator<[number, number]> {
  for (let index = 0; index < count; index++) yield [index, index];
}

/** The keys and items that `range` goes through, if it can. */
export function turnsOf(value: unknown): Iterable<[unknown, unknown]> | undefined {
  if (Array.isArray(value)) return value.entries();
  const kind = kindOf(value);
  if (kind === 'map') return entriesOf(value as object);
  if (kind === 'int') return countTo(Number(value));
  return kind === 'invalid' ? [] : undefined;
}

function showNumber(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'NaN' : `${value > 0 ? '+' : '-'}Inf`;
  if (value === 0 || Math.abs(value) >= 1e-4) return String(value);
  return value.toExponential().replace(/e-(\d)$/, 'e-0$1');
}

/** Go's `%v`. `showItem` writes what lists and maps hold. */
export function show(value: unknown, showItem: (item: unknown) => string = show): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'number') return showNumber(value);
  switch (kindOf(value)) {
    case 'invalid':
      return '<nil>';
    case 'func':
      return '<func>';
    case 'slice':
      return `[${joinWithin(value as unknown[], ' ', showItem)}]`;
    case 'map':
      return `map[${joinWithin(entriesOf(value as object), ' ', ([key, item]) => `${showItem(key)}:${showItem(item)}`)}]`;
    default:
      return String(value instanceof Date ? new Time(value.getTime()) : value);
  }
}
