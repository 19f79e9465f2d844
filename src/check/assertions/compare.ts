// Arguments are text. The actual value decides what they are read as.
import { parseNumber } from '../../base/units.js';
import { toRawJson } from '../../behaviour/template/functions/json.js';
import { describeKind, isNil, isNumber, show } from '../../behaviour/template/values.js';
import { isCollection, isMap, jsonIn, mapLeaves, textOf, truthOf } from '../json.js';

const isWhole = (text: string) => /^-?\d+$/.test(text);

export function numberOf(value: unknown): number {
  const number = parseNumber(textOf(value));
  if (number === undefined) throw new Error(`${JSON.stringify(textOf(value))} is not a number.`);
  return number;
}

/** Below zero if the actual value is the lesser. Numbers compare as numbers, and two texts by their characters. */
export function order(actual: unknown, expected: string): number {
  const text = textOf(actual);
  if (isWhole(text) && isWhole(expected)) return Number(BigInt(text) - BigInt(expected));
  // "1.2.3" has a place beside "1.2", but "error" is neither above nor below 0.
  const isText = parseNumber(text) === undefined && (parseNumber(expected) === undefined || /^\d/.test(text));
  if (typeof actual !== 'string' || !isText) return numberOf(actual) - numberOf(expected);
  return Number(text > expected) - Number(text < expected);
}

/** The same for two values that differ only in the order of keys, or in how a number is written. */
const canonical = (value: unknown) =>
  toRawJson(mapLeaves(value, (leaf) => (isNumber(leaf) && !isWhole(String(leaf)) ? Number(leaf) : leaf)));

export function equalsJson(actual: unknown, expected: string): boolean {
  if (isNil(actual) && expected === '') return true;
  const wanted = jsonIn(expected);
  if (typeof actual !== 'string') return wanted !== undefined && canonical(actual) === canonical(wanted);
  return (
    actual === expected ||
    actual === wanted ||
    (isCollection(wanted) && equalsJson(jsonIn(actual) ?? 0, expected))
  );
}

export function equals(actual: unknown, expected: string): boolean {
  if (isNil(actual)) return ['', '<nil>', 'null'].includes(expected);
  if (isNumber(actual)) return parseNumber(expected) !== undefined && order(actual, expected) === 0;
  if (typeof actual === 'boolean') return actual === truthOf(expected);
  return show(actual) === expected || (isCollection(actual) && equalsJson(actual, expected));
}

/** Text that holds JSON counts as what it holds. */
export const parsed = (actual: unknown) => (typeof actual === 'string' ? jsonIn(actual) : actual);

export function listOf(actual: unknown): unknown[] {
  const list = parsed(actual);
  if (!Array.isArray(list)) throw new Error(`It is ${describeKind(actual)}, not a list.`);
  return list;
}

export function keysIn(actual: unknown): string[] {
  const map = parsed(actual);
  if (!isMap(map)) throw new Error(`It is ${describeKind(actual)}, not a map.`);
  return Object.keys(map);
}

/** Of text, in bytes, as Go counts it. */
export const lengthOf = (actual: unknown) =>
  isCollection(actual) ? Object.keys(actual).length : Buffer.byteLength(textOf(actual));

async function millisecondsOf(text: string): Promise<number> {
  const exact = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number.NaN;
  if (!Number.isNaN(exact)) return exact;
  const [found] = (await import('chrono-node/en')).parse(text);
  if (found?.text === text) return found.date().getTime();
  throw new Error(`${JSON.stringify(text)} is not a time such as 2006-01-02T15:04:05Z or "5 minutes ago".`);
}

/** In nanoseconds. It is in RFC 3339, or in English such as `yesterday` and `5 minutes ago`. */
export async function timeOf(value: unknown): Promise<bigint> {
  const text = textOf(value).trim();
  const [, finer = ''] = /:\d\d\.\d{3}(\d{1,6})/.exec(text) ?? [];
  return BigInt(await millisecondsOf(text)) * 1_000_000n + BigInt(finer.padEnd(6, '0'));
}
