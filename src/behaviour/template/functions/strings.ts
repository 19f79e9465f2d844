import { posix } from 'node:path';
import { sliceCharacters } from '../../characters.js';
import { checkLength, joinWithin } from '../limits.js';
import { quote } from '../printf.js';
import { isNil, show } from '../values.js';
import { asInt, asText, type Callable, type Functions, variadic } from './callable.js';

/** A function whose arguments are all text. */
function ofText(apply: (...texts: string[]) => unknown): Callable {
  const callable: Callable = (...args) => apply(...args.map(asText));
  return Object.defineProperty(callable, 'length', { value: apply.length });
}

const present = (values: unknown[]) => values.filter((value) => !isNil(value));
const textsOf = (value: unknown) => present(Array.isArray(value) ? value : [value]).map(asText);
const split = (separator: string, text: string) => (separator === '' ? [...text] : text.split(separator));
const numbered = (parts: string[]) => Object.fromEntries(parts.map((part, index) => [`_${index}`, part]));
const capitalised = (word: string) => word.charAt(0).toUpperCase() + word.slice(1);

function repeat(text: string, count: number): string {
  if (count < 0) throw new Error('The count cannot be negative.');
  checkLength(text.length * count);
  return text.repeat(count);
}

function replace(old: string, replacement: string, text: string): string {
  return joinWithin(old === '' ? ['', ...text, ''] : text.split(old), replacement, String);
}

function indent(width: unknown, text: unknown): string {
  const margin = repeat(' ', asInt(width));
  return margin + replace('\n', `\n${margin}`, asText(text));
}

const trunc = (length: number, text: string) =>
  length < 0 ? sliceCharacters(text, length) : sliceCharacters(text, 0, length);

const abbrev = (width: number, text: string) =>
  width < 4 || trunc(width, text) === text ? text : `${trunc(width - 3, text)}...`;

function trimAll(characters: string, text: string): string {
  const all = [...text];
  const stays = (character: string) => !characters.includes(character);
  return all.slice(Math.max(0, all.findIndex(stays)), all.findLastIndex(stays) + 1).join('');
}

function splitAtMost(separator: string, count: number, text: string): string[] {
  const parts = split(separator, text);
  if (count < 0 || parts.length <= count) return parts;
  return count === 0 ? [] : [...parts.slice(0, count - 1), parts.slice(count - 1).join(separator)];
}

const joinWords = (text: string, joiner: string) =>
  text.replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})|[\s_-]/gu, joiner).toLowerCase();

const swapped = (letter: string) =>
  letter === letter.toUpperCase() ? letter.toLowerCase() : letter.toUpperCase();

export const strings: Functions = {
  upper: (text) => asText(text).toUpperCase(),
  lower: (text) => asText(text).toLowerCase(),
  title: (text) => asText(text).replace(/[\p{L}\d_]+/gu, capitalised),
  untitle: (text) => asText(text).replace(/(?<!\S)\S/gu, (letter) => letter.toLowerCase()),
  swapcase: (text) => asText(text).replace(/\p{L}/gu, swapped),
  snakecase: (text) => joinWords(asText(text), '_'),
  kebabcase: (text) => joinWords(asText(text), '-'),
  camelcase: (text) =>
    asText(text)
      .split(/[\s_-]/)
      .map(capitalised)
      .join(''),
  initials: (text) => asText(text).replace(/(\S)\S*|\s/gu, '$1'),
  nospace: (text) => asText(text).replace(/\s/g, ''),
  trim: (text) => asText(text).trim(),
  trimAll: ofText(trimAll),
  trimPrefix: ofText((prefix, text) => (text.startsWith(prefix) ? text.slice(prefix.length) : text)),
  trimSuffix: ofText((suffix, text) =>
    text.endsWith(suffix) ? text.slice(0, text.length - suffix.length) : text,
  ),
  contains: ofText((part, text) => text.includes(part)),
  hasPrefix: ofText((prefix, text) => text.startsWith(prefix)),
  hasSuffix: ofText((suffix, text) => text.endsWith(suffix)),
  replace: ofText(replace),
  repeat: (count, text) => repeat(asText(text), asInt(count)),
  substr: (start, end, text) =>
    sliceCharacters(asText(text), Math.max(0, asInt(start)), asInt(end) < 0 ? undefined : asInt(end)),
  trunc: (length, text) => trunc(asInt(length), asText(text)),
  abbrev: (width, text) => abbrev(asInt(width), asText(text)),
  indent,
  nindent: (width, text) => `\n${indent(width, text)}`,
  quote: variadic((...values) => joinWithin(present(values), ' ', (value) => quote(show(value)))),
  squote: variadic((...values) => joinWithin(present(values), ' ', (value) => `'${show(value)}'`)),
  cat: variadic((...values) => joinWithin(present(values), ' ', show)),
  plural: (one, many, count) => (asInt(count) === 1 ? one : many),
  splitList: ofText(split),
  split: ofText((separator, text) => numbered(split(separator, text))),
  splitn: (separator, count, text) => numbered(splitAtMost(asText(separator), asInt(count), asText(text))),
  join: (separator, list) => joinWithin(textsOf(list), asText(separator), String),
  sortAlpha: (list) => textsOf(list).sort(),
  toString: (value: unknown) => show(value),
  toStrings: textsOf,
  base: (path) => posix.basename(asText(path)) || posix.dirname(asText(path)),
  dir: (path) => posix.dirname(asText(path).replace(/\/$/, '/.')),
  ext: (path) => /\.[^./]*$/.exec(asText(path))?.[0] ?? '',
};
