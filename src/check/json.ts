import { readJson } from '../behaviour/query/json.js';
import { orUnreadable, UnreadableBodyError } from '../behaviour/query/remember.js';

/** For results such as `bodyjson`: the text as JSON, with its numbers as written, or undefined if it is none. */
export function jsonIn(text: string): unknown {
  const value = orUnreadable(() => readJson(text));
  return value instanceof UnreadableBodyError ? undefined : value;
}
