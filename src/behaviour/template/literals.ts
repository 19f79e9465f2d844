import { WrittenNumber } from '../query/json.js';

const SIMPLE_ESCAPES: Record<string, string> = {
  a: '\x07',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
  v: '\v',
};

const ESCAPE =
  /((?:\\x[\da-fA-F]{2}|\\[0-3][0-7]{2})+)|\\u([\da-fA-F]{4})|\\U(000[\da-fA-F]{5}|0010[\da-fA-F]{4})|\\(.)/g;

function bytesOf(escapes: string): string {
  const codes = escapes.split('\\').slice(1);
  const byte = (code: string) =>
    code[0] === 'x' ? Number.parseInt(code.slice(1), 16) : Number.parseInt(code, 8);
  return Buffer.from(codes.map(byte)).toString();
}

/** The value of a Go string or character, with its quotes. Throws a `SyntaxError`. */
export function unquote(quoted: string): string {
  const inner = quoted.slice(1, -1);
  if (quoted[0] === '`') return inner.replaceAll('\r', '');
  return inner.replace(ESCAPE, (whole, bytes?: string, short?: string, long?: string, letter = '') => {
    if (bytes) return bytesOf(bytes);
    if (short ?? long) return String.fromCodePoint(Number.parseInt(short ?? long ?? '', 16));
    const meant = letter === '\\' || letter === quoted[0] ? letter : SIMPLE_ESCAPES[letter];
    if (meant !== undefined) return meant;
    throw new SyntaxError(`${whole} is not an escape. Double the backslash, or use \`backquotes\`.`);
  });
}

export function characterOf(quoted: string): number | undefined {
  const [character, ...more] = unquote(quoted);
  if (more.length > 0)
    throw new SyntaxError('Single quotes hold one character. Put text in "double quotes".');
  return character?.codePointAt(0);
}

/** A whole number, which stays exact where a JavaScript number would not. */
export function wholeValue(whole: bigint): number | WrittenNumber {
  return Number.isSafeInteger(Number(whole)) ? Number(whole) : new WrittenNumber(String(whole));
}

/** A whole number as Go writes one: `42`, `-0x2a`, `0b11`, `052`, `1_000`. */
export function parseWhole(written: string): bigint | undefined {
  const [, sign, digits] =
    /^([+-]?)(0x[\da-f]+|0o?[0-7]+|0b[01]+|[1-9]\d*|0)$/i.exec(written.replaceAll('_', '')) ?? [];
  if (digits === undefined) return undefined;
  const size = BigInt(digits.replace(/^0(?=\d)/, '0o'));
  return sign === '-' ? -size : size;
}

export function numberOf(written: string): number | WrittenNumber {
  const whole = parseWhole(written);
  if (whole !== undefined) return wholeValue(whole);
  const value = Number(written.replaceAll('_', ''));
  if (Number.isFinite(value)) return value;
  throw new SyntaxError(`${written} is not a number. Put text in "double quotes".`);
}
