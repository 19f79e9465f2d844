import { nearest } from '../../base/suggest.js';
import type { TemplateFunction } from '../../behaviour/template/compile.js';
import { FunctionTable } from '../../behaviour/template/functions/all.js';
import { asInt } from '../../behaviour/template/functions/callable.js';
import { toRawJson } from '../../behaviour/template/functions/json.js';
import { isCollection, textOf, truthOf } from '../json.js';

const engine = new FunctionTable();

const alias =
  (name: string) =>
  (...args: unknown[]) =>
    engine.get(name)?.(...args);

/** As in Venom, a map's keys are sorted. */
export const printed = (value: unknown) => (isCollection(value) ? toRawJson(value) : textOf(value));

const onText = (name: string) => (value: unknown) => alias(name)(printed(value));

/** At most `width` characters from `offset` on, with dots for what is cut at either end. */
function abbrevboth(offset: unknown, width: unknown, value: unknown): string {
  const text = textOf(value);
  const most = asInt(width);
  if (most < 4 || (asInt(offset) > 0 && most < 7) || text.length <= most) return text;
  const start = Math.min(asInt(offset), text.length - (most - 3));
  const cut = (rest: string, room: number) => (rest.length > room ? `${rest.slice(0, room - 3)}...` : rest);
  return start <= 4 ? cut(text, most) : `...${cut(text.slice(start), most - 3)}`;
}

/** Those of Venom's helpers that the engine lacks, or has with another meaning. */
export const HELPERS: Record<string, TemplateFunction> = {
  abbrevboth,
  trimall: alias('trimAll'),
  randASCII: alias('randAscii'),
  toString: printed,
  escape: (value) => textOf(value).replace(/[_/.]/g, '-'),
  stringQuote: (value) => JSON.stringify(printed(value)).slice(1, -1),
  urlencode: onText('urlquery'),
  dirname: onText('dir'),
  basename: onText('base'),
  // In Venom every variable is text, so 0 is not empty, "false" is false, and a map's JSON is a string.
  toJSON: onText('toJson'),
  toPrettyJSON: onText('toJson'),
  empty: (value) => (isCollection(value) ? Object.keys(value).length === 0 : textOf(value) === ''),
  eq: (value, ...others) => others.map(textOf).includes(textOf(value)),
  ne: (value, other) => textOf(value) !== textOf(other),
  default: (...values) => values.findLast((value) => textOf(value) !== '') ?? '',
  coalesce: (...values) => values.find((value) => textOf(value) !== ''),
  ternary: (yes, no, test) => (truthOf(test) ? yes : no),
};

/** Undefined if there is such a function. */
export function complaintAboutFunction(name: string): string | undefined {
  if (Object.hasOwn(HELPERS, name) || engine.get(name)) return undefined;
  const meant = nearest(name, [...Object.keys(HELPERS), ...engine.names]);
  return `There is no function "${name}".${meant ? ` Did you mean "${meant}"?` : ''}`;
}

/** Given a map or a list, these work on its JSON. */
export const TEXT_HELPERS = new Set(
  'abbrev b64enc indent lower nindent nospace quote replace sha256sum squote trim trunc upper'.split(' '),
);
