import { messageOf } from '../../base/errors.js';
import { losslessJson } from './packages.js';
import { rememberLast, UnreadableBodyError } from './remember.js';

/** A number that a JavaScript number would not give back as it was written: `0.00`, `12345678901234567890`. */
export class WrittenNumber {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }

  valueOf(): number {
    return Number(this.#text);
  }

  /** `JSON.stringify` cannot keep the digits. `writeJson` does. */
  toJSON(): number {
    return this.valueOf();
  }
}

const survives = (written: string) => String(Number(written)) === written;

const numberAsWritten = (written: string) =>
  survives(written) ? Number(written) : new WrittenNumber(written);

/** Finds every number, and now and then digits in a string, which costs only the slower reader. */
const NUMBERS = /(?:^|[:,[])\s*(-?\d[\d.eE+-]*)/g;

function allNumbersSurvive(text: string): boolean {
  NUMBERS.lastIndex = 0;
  for (let found = NUMBERS.exec(text); found; found = NUMBERS.exec(text)) {
    if (!survives(found[1] ?? '')) return false;
  }
  return true;
}

function parsing(parse: () => unknown): unknown {
  try {
    return parse();
  } catch (error) {
    const reason = error instanceof RangeError ? 'it is nested too deeply' : messageOf(error);
    throw new UnreadableBodyError(`not JSON: ${reason}`);
  }
}

/** As `JSON.parse`, but a number that would change is a `WrittenNumber`. Throws an `UnreadableBodyError`. */
export function readJson(text: string): unknown {
  const plain = parsing(() => JSON.parse(text));
  if (allNumbersSurvive(text)) return plain;
  const { parse } = losslessJson();
  return parsing(() =>
    parse(text, null, { parseNumber: numberAsWritten, onDuplicateKey: ({ newValue }) => newValue }),
  );
}

/** What these two give is shared between callers, and must not be changed. */
export const sharedJson = rememberLast(readJson);
export const sharedPlainJson = rememberLast((text) => parsing(() => JSON.parse(text)));

/** The reverse of `readJson`. */
export function writeJson(value: unknown): string {
  if (value instanceof WrittenNumber) return value.toString();
  if (Array.isArray(value)) return `[${value.map(writeJson).join(',')}]`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${writeJson(member)}`);
  return `{${members.join(',')}}`;
}

/** What lies at `path` in parsed JSON. */
export function memberAt(value: unknown, path: readonly (string | number)[]): unknown {
  let found = value;
  for (const key of path) {
    const has = typeof found === 'object' && found && Object.prototype.propertyIsEnumerable.call(found, key);
    if (!has) return undefined;
    found = (found as Record<string, unknown>)[key];
  }
  return found;
}
