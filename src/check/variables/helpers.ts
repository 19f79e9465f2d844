import { posix } from 'node:path';
import type { TemplateFunction } from '../../behaviour/template/compile.js';
import { FunctionTable } from '../../behaviour/template/functions/all.js';
import { asInt } from '../../behaviour/template/functions/callable.js';
import { textOf } from '../json.js';

const engine = new FunctionTable();

const alias =
  (name: string) =>
  (...args: unknown[]) =>
    engine.get(name)?.(...args);

/** At most `width` characters from `offset` on, with dots for what is cut at either end. */
function abbrevboth(offset: unknown, width: unknown, value: unknown): string {
  const [text, most] = [textOf(value), asInt(width)];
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
  toJSON: alias('toJson'),
  toPrettyJSON: alias('toPrettyJson'),
  toString: textOf,
  escape: (value) => textOf(value).replace(/[_/.]/g, '-'),
  stringQuote: (value) => JSON.stringify(textOf(value)).slice(1, -1),
  urlencode: (value) => new URLSearchParams({ '': textOf(value) }).toString().slice(1),
  dirname: (value) => posix.dirname(textOf(value)),
  basename: (value) => posix.basename(textOf(value)),
  // In Venom every variable is text, so suites compare a number with "1" and chain several fallbacks.
  eq: (value, ...others) => others.map(textOf).includes(textOf(value)),
  ne: (value, other) => textOf(value) !== textOf(other),
  default: (...values) => values.findLast((value) => textOf(value) !== '') ?? '',
};

/** Given a map or a list, these work on its JSON. */
export const TEXT_HELPERS = new Set(
  'abbrev b64enc indent lower nindent nospace quote replace sha256sum squote trim trunc upper'.split(' '),
);
