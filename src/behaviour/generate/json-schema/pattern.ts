// The package's entry point replaces its exports, which hides the named ones from an import.
import { tokenizer } from 'ret/dist/tokenizer.js';
import { type SetToken, type Token, types } from 'ret/dist/types/index.js';
import type { Text } from '../plan.js';

/** A pattern's texts. Repeats may still be endless: `fitted` bounds them. */
export interface Pattern {
  text: Text;
  /** Whether every one of them matches. If not, some do at best. */
  exact: boolean;
}

const span = (from: number, to: number) => Array.from({ length: to - from + 1 }, (_, index) => from + index);

const PRINTABLE = span(0x20, 0x7e);
const LETTERS_AND_DIGITS = [...span(0x30, 0x39), ...span(0x41, 0x5a), ...span(0x61, 0x7a)];

/** The tokenizer does not know Unicode properties, so the common ones become their ASCII part. */
const PROPERTIES: Record<string, string> = { L: 'A-Za-z', Lu: 'A-Z', Ll: 'a-z', N: '0-9', Nd: '0-9' };

function withoutProperties(pattern: string): string {
  let inSet = false;
  return pattern.replace(/\\p\{(\w+)\}|\\.|[[\]]/g, (found, name?: string) => {
    if (found.length === 1) inSet = found === '[';
    if (name === undefined) return found;
    return inSet ? (PROPERTIES[name] ?? '') : `[${PROPERTIES[name] ?? ' '}]`;
  });
}

function holds(token: SetToken, code: number): boolean {
  if (token.type === types.CHAR) return token.value === code;
  if (token.type === types.RANGE) return token.from <= code && code <= token.to;
  return token.set.some((member) => holds(member, code)) !== token.not;
}

function namedIn(token: SetToken): number[] {
  if (token.type === types.CHAR) return [token.value];
  if (token.type === types.RANGE) return span(token.from, Math.min(token.to + 1, token.from + 63));
  return token.set.flatMap(namedIn);
}

/** Of a wide set only the letters and digits, which read well and are safe in any header or file. */
function charactersOf(set: SetToken): string {
  const among = (codes: number[]) =>
    codes.filter((code) => holds(set, code) && (code < 0xd800 || code > 0xdfff));
  const [plain, printable] = [among(LETTERS_AND_DIGITS), among(PRINTABLE)];
  const usual = printable.length > 70 && plain.length > 0 ? plain : printable;
  return String.fromCharCode(...new Set(usual.length > 0 ? usual : among([...namedIn(set), 0xe9])));
}

const isAnchor = (token: Token | undefined, sign: string) =>
  token?.type === types.POSITION && token.value === sign;

class Translation {
  exact = true;

  branches({ stack = [], options = [stack] }: { stack?: Token[]; options?: Token[][] }, top = false): Text {
    const texts = options.map((tokens): Text => {
      const [start, end] = [top && isAnchor(tokens[0], '^'), top && isAnchor(tokens.at(-1), '$')];
      const sequence = tokens.slice(Number(start), end ? -1 : undefined).map((token) => this.token(token));
      return { sequence };
    });
    return texts.length === 1 ? (texts[0] as Text) : { options: texts };
  }

  private token(token: Token): Text {
    if (token.type === types.CHAR) return String.fromCharCode(token.value);
    if (token.type === types.REPETITION)
      return { repeat: this.token(token.value), min: token.min, max: token.max };
    if (token.type === types.GROUP && !token.followedBy && !token.notFollowedBy) return this.branches(token);
    const characters = token.type === types.SET && charactersOf(token);
    if (characters) return { characters };
    this.exact = false;
    return '';
  }
}

/** Throws a `SyntaxError`. */
export function readPattern(pattern: string): Pattern {
  const translation = new Translation();
  const text = translation.branches(tokenizer(withoutProperties(pattern)), true);
  return { text, exact: translation.exact && !/\\[pPk]|\\u\{|[^\0-\uFFFF]/u.test(pattern) };
}
