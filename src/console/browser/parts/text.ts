import type { StubView } from '../../views.js';

const HEX_ROW_BYTES = 16;

/** A figure that an engine does not keep is absent, or is the word `unknown`. */
export const countOf = (count: unknown) =>
  typeof count === 'number' ? count.toLocaleString('en-US') : 'unknown';

export const counted = (count: number, noun: string) => `${countOf(count)} ${noun}${count === 1 ? '' : 's'}`;

export const kindOf = ({ kind, engine, replicas }: StubView) =>
  [kind, engine, replicas && counted(replicas.length, 'replica')].filter(Boolean).join(' · ');

/** `lastError` as `last error`. */
export const wordsOf = (name: string) =>
  name.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);

export const dateTime = (time: string | number) =>
  new Date(time).toLocaleString('en-GB', { dateStyle: 'medium', timeStyle: 'medium' });

export const preciseTime = (ms: number) =>
  `${new Date(ms).toLocaleTimeString('en-GB')}.${String(new Date(ms).getMilliseconds()).padStart(3, '0')}`;

export function hexDump(base64: string): string {
  const bytes = atob(base64);
  const hex = (value: number, digits: number) => value.toString(16).padStart(digits, '0');
  const rows = Array.from({ length: Math.ceil(bytes.length / HEX_ROW_BYTES) }, (_, row) => {
    const offset = row * HEX_ROW_BYTES;
    const part = bytes.slice(offset, offset + HEX_ROW_BYTES);
    const codes = Array.from(part, (byte) => hex(byte.charCodeAt(0), 2)).join(' ');
    return `${hex(offset, 4)}  ${codes.padEnd(HEX_ROW_BYTES * 3)} ${part.replace(/[^ -~]/g, '.')}`;
  });
  return rows.join('\n');
}

const JSON_TOKEN = /"(?:[^"\\]|\\.)*"|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s"{}[\],:]+/g;
/** Indentation grows with the square of the depth. */
const DEEPEST_INDENT = 20;

function isJson(text: string): boolean {
  try {
    return typeof JSON.parse(text) === 'object';
  } catch {
    return false;
  }
}

/** Only the space between tokens changes, so long numbers and repeated keys stay as they were sent. */
export function indented(text: string): string {
  if (!isJson(text)) return text;
  let depth = 0;
  const newLine = () => `\n${'  '.repeat(Math.min(depth, DEEPEST_INDENT))}`;
  const tokens = Array.from(text.matchAll(JSON_TOKEN), ([token]) => {
    if (token === '{' || token === '[') depth++;
    if (token === '}' || token === ']') depth--;
    if (token === '{' || token === '[' || token === ',') return token + newLine();
    if (token === '}' || token === ']') return newLine() + token;
    return token === ':' ? ': ' : token;
  });
  return tokens.join('');
}
