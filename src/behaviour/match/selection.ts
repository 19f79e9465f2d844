import { sliceCharacters } from '../characters.js';
import { memberAt, sharedJson, WrittenNumber, writeJson } from '../query/json.js';
import { compileJsonPath } from '../query/json-path.js';
import { rememberLast, UnreadableBodyError } from '../query/remember.js';
import { compileXPath } from '../query/xpath.js';

/** A part of a body. With none of these keys it is the whole. */
export interface Part {
  selector?: string;
  jsonPath?: string;
  xpath?: string;
  namespaces?: Record<string, string>;
  offset?: number;
  length?: number;
}

/** The texts that a part stands for in a body. Throws an `UnreadableBodyError`. */
export type Selection = (body: string, contentType?: string) => string[];

const FORM = /^application\/x-www-form-urlencoded\s*(;|$)/i;

const sharedForm = rememberLast((body) => {
  const fields = new Map<string, string[]>();
  for (const [name, value] of new URLSearchParams(body)) {
    if (!fields.get(name)?.push(value)) fields.set(name, [value]);
  }
  return fields;
});

function textsOf(value: unknown): string[] {
  if (value === undefined) return [];
  if (value === null) return [''];
  if (typeof value !== 'object') return [String(value)];
  // Smocker compares 1.50 as 1.5, so both spellings count.
  if (value instanceof WrittenNumber && Math.abs(Number(value)) <= Number.MAX_SAFE_INTEGER) {
    return [String(value), String(Number(value))];
  }
  try {
    return [writeJson(value)];
  } catch (error) {
    if (error instanceof RangeError) throw new UnreadableBodyError('JSON that is nested too deeply');
    throw error;
  }
}

function bySelector(selector: string): Selection {
  const path = [...selector.matchAll(/\[([^\]]*)\]|[^.[]+/g)].map(([name, inBrackets]) => inBrackets ?? name);
  const [, field = selector, index] = /^(.*)\[(\d+)\]$/.exec(selector) ?? [];
  return (body, contentType = '') => {
    // `curl -d` labels JSON as a form.
    if (!FORM.test(contentType) || body.startsWith('{')) return textsOf(memberAt(sharedJson(body), path));
    const form = sharedForm(body);
    return form.get(selector) ?? textsOf(form.get(field)?.[Number(index)]);
  };
}

/** Throws a `SyntaxError` for a bad expression. */
export function compileSelection({ selector, jsonPath, xpath, namespaces, offset, length }: Part): Selection {
  if (selector !== undefined) return bySelector(selector);
  if (xpath !== undefined) return compileXPath(xpath, namespaces).all;
  if (jsonPath !== undefined) {
    const { select } = compileJsonPath(jsonPath);
    return (body) => select(body).flatMap(textsOf);
  }
  if (offset === undefined) return (body) => [body];
  const end = length === undefined ? undefined : offset + length;
  return (body) => {
    const field = sliceCharacters(body, offset, end);
    return field === '' ? [] : [field];
  };
}

export function describePart({ selector, jsonPath, xpath, offset }: Part): string {
  const name = selector ?? jsonPath ?? xpath ?? (offset === undefined ? undefined : `at offset ${offset}`);
  return name === undefined ? 'body' : `body ${name}`;
}
