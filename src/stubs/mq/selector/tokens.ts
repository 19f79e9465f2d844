import { MqError, REASON } from '../wire/reasons.js';

export type Token = { at: number; text: string } & (
  | { type: 'literal'; value: string | number | bigint | boolean }
  /** A keyword's text is in upper case. */
  | { type: 'name' | 'keyword' | 'end' }
);

const KEYWORDS = new Set(['AND', 'OR', 'NOT', 'BETWEEN', 'IN', 'LIKE', 'ESCAPE', 'IS', 'NULL']);
const TOKEN = new RegExp(
  [
    `'(?<string>(?:[^']|'')*)'`,
    `"(?<quotedName>[^"]+)"`,
    String.raw`(?<whole>0[xX][\da-fA-F]+|\d+(?![\d.eEfFdD]))[lL]?`,
    String.raw`(?<decimal>(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)[fFdD]?`,
    String.raw`(?<word>[\p{L}_$][\p{L}\p{N}_$.]*)`,
    '<>|<=|>=|[-+*/=<>(),]',
  ].join('|'),
  'uy',
);

export function syntaxError(complaint: string, at: number): MqError {
  return new MqError(
    REASON.SELECTOR_SYNTAX_ERROR,
    `Cannot read the selector at character ${at + 1}: ${complaint}.`,
  );
}

function tokenOf(match: RegExpExecArray): Token {
  const place = { at: match.index, text: match[0] };
  const { string, quotedName, whole, decimal, word } = match.groups ?? {};
  const upper = place.text.toUpperCase();
  if (string !== undefined) return { ...place, type: 'literal', value: string.replaceAll("''", "'") };
  if (whole) return { ...place, type: 'literal', value: BigInt(whole.replace(/^0(?=[0-7]+$)/, '0o')) };
  if (decimal) return { ...place, type: 'literal', value: Number(decimal) };
  if (quotedName) return { ...place, type: 'name', text: quotedName };
  if (upper === 'TRUE' || upper === 'FALSE') return { ...place, type: 'literal', value: upper === 'TRUE' };
  return word && !KEYWORDS.has(upper)
    ? { ...place, type: 'name' }
    : { ...place, type: 'keyword', text: upper };
}

export class Tokens {
  next: Token;
  private position = 0;

  constructor(private readonly text: string) {
    this.next = this.read();
  }

  take(): Token {
    const token = this.next;
    this.next = this.read();
    return token;
  }

  /** Takes the next token if it is one of these. */
  accept<Keyword extends string>(...keywords: Keyword[]): Keyword | undefined {
    const found = this.next.type === 'keyword' ? keywords.find((word) => word === this.next.text) : undefined;
    if (found) this.take();
    return found;
  }

  expect(keyword: string): void {
    if (!this.accept(keyword)) throw this.unexpected(`"${keyword}"`);
  }

  string(): string {
    const { next } = this;
    if (next.type !== 'literal' || typeof next.value !== 'string')
      throw this.unexpected('text in single quotes');
    this.take();
    return next.value;
  }

  unexpected(wanted: string): MqError {
    const { type, text, at } = this.next;
    return syntaxError(
      `expected ${wanted}, not ${type === 'end' ? 'the end' : `"${text.slice(0, 40)}"`}`,
      at,
    );
  }

  private read(): Token {
    while (/\s/.test(this.text.charAt(this.position))) this.position++;
    const at = this.position;
    if (at === this.text.length) return { type: 'end', text: '', at };
    TOKEN.lastIndex = at;
    const match = TOKEN.exec(this.text);
    const found = this.text.charAt(at);
    if (!match)
      throw syntaxError(`'"`.includes(found) ? 'this quote is never closed' : `unexpected "${found}"`, at);
    this.position = TOKEN.lastIndex;
    return tokenOf(match);
  }
}
