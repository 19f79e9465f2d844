// Schemas for the scalars that users type. Each also reads its value from text, because `${NAME}` and flags give text.
import { z } from 'zod';
import { parseBytes, parseDurationMs, parseNumber, parseShare } from './units.js';

const LONGEST_REPEATED = 60;

/** A scalar that `read` understands. `expected` completes the sentence "Expected ...". */
export function scalar<T>(expected: string, read: (text: string) => T | undefined) {
  const complaint = (input: unknown) => `Expected ${expected}, not ${describeValue(input)}.`;
  return z
    .union([z.string(), z.number(), z.boolean()], { error: (issue) => complaint(issue.input) })
    .transform((input, context) => {
      const value = read(String(input));
      if (value !== undefined) return value;
      context.addIssue({ code: 'custom', message: complaint(input) });
      return z.NEVER;
    });
}

export function describeValue(value: unknown): string {
  if (value === null || value === undefined) return 'an empty value';
  if (Array.isArray(value)) return 'a list';
  if (typeof value === 'object') return 'a map';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(abridged(value));
}

/** As much of a text as a complaint repeats. */
export function abridged(text: string): string {
  return text.length > LONGEST_REPEATED ? `${text.slice(0, LONGEST_REPEATED)}...` : text;
}

function numberWhere(expected: string, fits: (value: number) => boolean) {
  return scalar(expected, (typed) => {
    const value = parseNumber(typed);
    return value !== undefined && fits(value) ? value : undefined;
  });
}

// Not toLocaleString: this runs as schemas are defined, and loading the locale would slow every start.
const grouped = (value: number) => String(value).replace(/\B(?=(\d{3})+$)/g, ',');

export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER) {
  const range = max === Number.MAX_SAFE_INTEGER ? `of ${min} or more` : `from ${min} to ${grouped(max)}`;
  return numberWhere(`a whole number ${range}`, (n) => Number.isInteger(n) && n >= min && n <= max);
}

export function positiveNumber(max: number) {
  return numberWhere(`a number above 0 and up to ${grouped(max)}`, (n) => n > 0 && n <= max);
}

/** One of `words`, in any letter case. */
export function choice<const Word extends string>(words: readonly [Word, ...Word[]]) {
  const respelled = (input: unknown) =>
    words.find((word) => word.toLowerCase() === String(input).toLowerCase()) ?? input;
  return z.preprocess(respelled, z.enum(words));
}

const TRUTH = new Map(
  Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }),
);

export const flag = scalar('true or false', (typed) => TRUTH.get(typed.trim().toLowerCase()));

export const durationMs = scalar('a duration with its unit, such as 250ms, 1.5s or 2h', parseDurationMs);

export const bytes = scalar('a size such as 512, 64KB or 1.5GB', parseBytes);

export const share = scalar('a share from 0% to 100%, such as 5% or 0.05', parseShare);

export const port = scalar('a port from 1 to 65535, or auto', (typed): number | 'auto' | undefined => {
  if (typed.trim().toLowerCase() === 'auto') return 'auto';
  const value = parseNumber(typed);
  return value !== undefined && Number.isInteger(value) && value >= 1 && value <= 65_535 ? value : undefined;
});

/** An item, or a list of them, as a list. */
export function oneOrMore<Item extends z.ZodType>(item: Item) {
  return z
    .union([item, z.array(item)])
    .transform((given) => (Array.isArray(given) ? given : [given]) as z.output<Item>[]);
}
