// Arguments are text. The actual value decides what they are read as.
import { parseNumber } from '../../base/units.js';
import { toRawJson } from '../../behaviour/template/functions/json.js';
import { describeKind, isNil, isNumber, show } from '../../behaviour/template/values.js';
import { isCollection, isMap, jsonIn, mapLeaves, textOf } from '../json.js';

const isWhole = (text: string) => /^-?\d+$/.test(text);

export function truthOf(value: unknown): boolean | undefined {
  if (/^(?:1|t|true)$/i.test(textOf(value))) return true;
  return /^(?:0|f|false)$/i.test(textOf(value)) ? false : undefined;
}

export function numberOf(value: unknown): number {
  const number = parseNumber(textOf(value));
  if (number === undefined) throw new Error(`${JSON.stringify(textOf(value))} is not a number.`);
  return number;
}

/** Below zero if the actual value is the lesser. Numbers compare as numbers, and two texts by their characters. */
export function order(actual: unknown, expected: string): number {
  const text = textOf(actual);
  if (isWhole(text) && isWhole(expected)) return Number(BigInt(text) - BigInt(expected));
  if (typeof actual !== 'string' || [text, expected].some((side) => parseNumber(side) !== undefined))
    return numberOf(actual) - numberOf(expected);
  return Number(text > expected) - Number(text < expected);
}

/** The same for two values that differ only in the order of keys, or in how a number is written. */
const canonical = (value: unknown) =>
  toRawJson(mapLeaves(value, (leaf) => (isNumber(leaf) && !isWhole(String(leaf)) ? Number(leaf) : leaf)));

export function equalsJson(actual: unknown, expected: string): boolean {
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

/** A single value counts as a list of one. */
export function listOf(actual: unknown): unknown[] {
  if (isMap(actual) || isNil(actual)) throw new Error(`It is ${describeKind(actual)}, not a list.`);
  return Array.isArray(actual) ? actual : [actual];
}

export function keysIn(actual: unknown): string[] {
  const map = typeof actual === 'string' ? jsonIn(actual) : actual;
  if (!isMap(map)) throw new Error(`It is ${describeKind(actual)}, not a map.`);
  return Object.keys(map);
}

/** Of text, in bytes, as Go counts it. */
export const lengthOf = (actual: unknown) =>
  isCollection(actual) ? Object.keys(actual).length : Buffer.byteLength(textOf(actual));

/** RFC 3339, or English such as `yesterday` and `5 minutes ago`. */
export async function timeOf(value: unknown): Promise<number> {
  const text = textOf(value).trim();
  const exact = /^\d{4}-\d\d-\d\d/.test(text) ? Date.parse(text) : Number.NaN;
  if (!Number.isNaN(exact)) return exact;
  const [found] = (await import('chrono-node/en')).parse(text);
  if (found?.text === text) return found.date().getTime();
  throw new Error(`${JSON.stringify(text)} is not a time such as 2006-01-02T15:04:05Z or "5 minutes ago".`);
}
