import { readJson, WrittenNumber, writeJson } from '../../query/json.js';
import { orUnreadable, UnreadableBodyError } from '../../query/remember.js';
import { joinWithin } from '../limits.js';
import { entriesOf, kindOf } from '../values.js';
import { asText, type Functions } from './callable.js';

/** Keys are sorted, as Go's are. With a `margin` it is indented. */
export function toRawJson(value: unknown, margin?: string): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value instanceof WrittenNumber || typeof value === 'bigint') return String(value);
  const kind = kindOf(value);
  if (kind !== 'slice' && kind !== 'map') return JSON.stringify(value) ?? 'null';
  const inner = margin && `${margin}  `;
  const member = ([key, item]: [string, unknown]) =>
    `${JSON.stringify(key)}:${margin ? ' ' : ''}${toRawJson(item, inner)}`;
  const members = Array.isArray(value)
    ? joinWithin(value, `,${inner ?? ''}`, (item) => toRawJson(item, inner))
    : joinWithin(entriesOf(value as object), `,${inner ?? ''}`, member);
  const content = margin && members ? inner + members + margin : members;
  return kind === 'slice' ? `[${content}]` : `{${content}}`;
}

const UNSAFE_IN_HTML = /[<>&\u2028\u2029]/g;

const unicodeEscape = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

// Replacing through a function is slow even where nothing matches.
const safeInHtml = (json: string) =>
  json.search(UNSAFE_IN_HTML) < 0 ? json : json.replace(UNSAFE_IN_HTML, unicodeEscape);

export const copyOfJson = (value: unknown) =>
  typeof value === 'object' ? readJson(writeJson(value)) : value;

export const json: Functions = {
  toJson: (value) => safeInHtml(toRawJson(value)),
  toPrettyJson: (value) => safeInHtml(toRawJson(value, '\n')),
  toRawJson: (value) => toRawJson(value),
  jsonEscape: (text) => JSON.stringify(asText(text)).slice(1, -1),
  fromJson(text) {
    const value = orUnreadable(() => readJson(asText(text)));
    return value instanceof UnreadableBodyError ? null : value;
  },
  mustFromJson: (text) => readJson(asText(text)),
};
