import { readJson, WrittenNumber, writeJson } from '../behaviour/query/json.js';
import { orUnreadable, UnreadableBodyError } from '../behaviour/query/remember.js';
import { type Dict, kindOf } from '../behaviour/template/values.js';

export const isMap = (value: unknown): value is Dict => kindOf(value) === 'map';

export const isCollection = (value: unknown): value is Dict | unknown[] =>
  Array.isArray(value) || isMap(value);

/** For results such as `bodyjson`: the text as JSON, with its numbers as written, or undefined if it is none. */
export function jsonIn(text: string): unknown {
  const value = orUnreadable(() => readJson(text));
  return value instanceof UnreadableBodyError ? undefined : value;
}

/** As Go's decoder reads an output: the first value, whatever follows it. */
export function firstJsonIn(text: string): unknown {
  const value = orUnreadable(() => readJson(text));
  if (!(value instanceof UnreadableBodyError)) return value;
  const [, end] = /after JSON at position (\d+)/.exec(value.message) ?? [];
  return end ? jsonIn(text.slice(0, Number(end))) : undefined;
}

/** A map or a list as JSON, and nothing as no text. */
export function textOf(value: unknown): string {
  return isCollection(value) ? writeJson(value) : String(value ?? '');
}

/** What Go reads as true or false. */
export function truthOf(value: unknown): boolean | undefined {
  if (/^(?:1|t|true)$/i.test(textOf(value))) return true;
  return /^(?:0|f|false)$/i.test(textOf(value)) ? false : undefined;
}

/** A copy in which `change` has replaced everything but maps and lists. */
export function mapLeaves(
  value: unknown,
  change: (leaf: unknown, key?: string) => unknown,
  key?: string,
): unknown {
  if (Array.isArray(value)) return value.map((item) => mapLeaves(item, change, key));
  if (!isMap(value) || value instanceof Uint8Array) return change(value, key);
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, mapLeaves(item, change, name)]),
  );
}

/** What a step gave, as JSON's own kinds of value. */
export function plainData(value: unknown): unknown {
  return mapLeaves(value, (leaf) => {
    if (leaf instanceof Uint8Array) return Buffer.from(leaf).toString();
    if (leaf instanceof Date) return leaf.toJSON();
    return typeof leaf === 'bigint' ? new WrittenNumber(String(leaf)) : leaf;
  });
}
