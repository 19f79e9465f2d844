// Go's own functions.
import { joinWithin } from '../limits.js';
import { sprintf } from '../printf.js';
import { describeKind, fieldOf, isNil, isNumber, isTrue, keysOf, kindOf, show } from '../values.js';
import { asInt, asList, asText, type Callable, type Functions, variadic } from './callable.js';

const exactly = (value: unknown) =>
  typeof value === 'number' || kindOf(value) !== 'int' ? Number(value) : BigInt(String(value));

function compare(a: unknown, b: unknown): number {
  const [left, right] = isNumber(a) && isNumber(b) ? [exactly(a), exactly(b)] : textsToCompare(a, b);
  return left < right ? -1 : Number(left > right);
}

function textsToCompare(a: unknown, b: unknown): [string, string] {
  if (typeof a === 'string' && typeof b === 'string') return [a, b];
  const fix = isNumber(a) || isNumber(b) ? ' Convert one with int, float64 or toString.' : '';
  throw new Error(`Cannot compare ${describeKind(a)} with ${describeKind(b)}.${fix}`);
}

function equals(a: unknown, b: unknown): boolean {
  if (isNil(a) || isNil(b)) return isNil(a) && isNil(b);
  return typeof a === typeof b && typeof a !== 'object' ? a === b : compare(a, b) === 0;
}

function itemAt(owner: unknown, key: unknown): unknown {
  if (isNil(owner) || kindOf(owner) === 'map') return fieldOf(owner, asText(key));
  const items = typeof owner === 'string' ? Buffer.from(owner) : asList(owner);
  if (kindOf(key) !== 'int') throw new Error(`A list's index is a whole number, not ${describeKind(key)}.`);
  const index = asInt(key);
  if (index < 0 || index >= items.length)
    throw new Error(`There is no item ${index} in a list of ${items.length}.`);
  return items[index];
}

function slice(whole: unknown, ...bounds: unknown[]): unknown {
  const items = typeof whole === 'string' ? Buffer.from(whole) : asList(whole);
  const [start = 0, end = items.length] = bounds.map(asInt);
  if (start < 0 || start > end || end > items.length) {
    throw new Error(`Cannot take ${start} to ${end} of a length of ${items.length}.`);
  }
  return Array.isArray(items) ? items.slice(start, end) : items.toString('utf8', start, end);
}

function len(value: unknown): number {
  if (typeof value === 'string') return Buffer.byteLength(value);
  return (kindOf(value) === 'map' ? keysOf(value as object) : asList(value)).length;
}

/** Go puts a space between two values of which neither is text. */
function print(...values: unknown[]): string {
  const spaced = (index: number) =>
    index > 0 && typeof values[index] !== 'string' && typeof values[index - 1] !== 'string';
  return joinWithin([...values.keys()], '', (index) => (spaced(index) ? ' ' : '') + show(values[index]));
}

const HTML: Record<string, string> = {
  '<': '&lt;',
  '>': '&gt;',
  '&': '&amp;',
  '"': '&#34;',
  "'": '&#39;',
  '\0': '\uFFFD',
};

const hex = (code: number, digits: number) => code.toString(16).toUpperCase().padStart(digits, '0');

const escapeHtml = (text: string) => text.replace(/[<>&"'\0]/g, (character) => HTML[character] ?? character);

const escapeJs = (text: string) =>
  text
    .replace(/["'\\]/g, '\\$&')
    .replace(
      /[<>&=]|[^\p{L}\p{M}\p{N}\p{P}\p{S} \x7f]/gu,
      (found) => `\\u${hex(found.codePointAt(0) ?? 0, 4)}`,
    );

const escapeQuery = (text: string) =>
  text.replace(/[^\w.~-]/gu, (found) =>
    found === ' ' ? '+' : [...Buffer.from(found)].map((byte) => `%${hex(byte, 2)}`).join(''),
  );

const escaper = (escapeText: (text: string) => string) =>
  variadic((...values) => escapeText(print(...values.map((value) => value ?? '<no value>'))));

const shortCircuit = (stopsAt: boolean): Callable =>
  Object.assign(
    variadic((first) => first),
    { stopsAt },
  );

export const builtins: Functions = {
  and: shortCircuit(false),
  or: shortCircuit(true),
  not: (value) => !isTrue(value),
  eq: variadic((a, b, ...others) => equals(a, b) || others.some((other) => equals(a, other))),
  ne: (a, b) => !equals(a, b),
  lt: (a, b) => compare(a, b) < 0,
  le: (a, b) => compare(a, b) <= 0,
  gt: (a, b) => compare(a, b) > 0,
  ge: (a, b) => compare(a, b) >= 0,
  len,
  index: variadic((owner, ...keys) => keys.reduce(itemAt, owner)),
  slice: variadic(slice),
  print: variadic(print),
  println: variadic((...values) => `${joinWithin(values, ' ', show)}\n`),
  printf: variadic((format, ...values) => sprintf(asText(format), values)),
  html: escaper(escapeHtml),
  js: escaper(escapeJs),
  urlquery: escaper(escapeQuery),
  call: variadic((callee, ...args) => {
    if (typeof callee === 'function') return callee(...args);
    throw new Error(`Expected a function, not ${describeKind(callee)}.`);
  }),
};
