import { type Place, TemplateError } from './error.js';
import { MAX_TOKENS } from './limits.js';
import { characterOf, numberOf, unquote } from './literals.js';

export interface Token {
  type: 'literal' | 'field' | 'variable' | 'word' | 'mark';
  text: string;
  place: Place;
  /** Whether it stands right after the token before, as `.b` does in `$a.b`. */
  attached: boolean;
  value?: unknown;
}

/** What stands between `{{` and `}}`. */
export interface Action {
  place: Place;
  tokens: Token[];
}

type Rule = [Token['type'], RegExp, ((written: string) => unknown)?];

const CONSTANTS: Record<string, unknown> = { true: true, false: false, nil: null };

const RULES: Rule[] = [
  ['literal', /"(?:[^"\\\n]|\\.)*"|`[^`]*`/y, unquote],
  ['literal', /'(?:[^'\\\n]|\\.)+'/y, characterOf],
  // Go has neither hyphens in a name nor `.list.0`. Venom's suites have both.
  ['field', /(?:\.[\p{L}_]|(?<=[\p{L}\d_)$])\.\d)(?:-*[\p{L}\d_])*/uy],
  ['literal', /[+-]?\.?\d(?:[eE][+-]|[\w.])*/y, numberOf],
  ['literal', /(?:true|false|nil)(?![\p{L}\d_])/uy, (word) => CONSTANTS[word]],
  ['variable', /\$[\p{L}\d_]*/uy],
  ['word', /[\p{L}_][\p{L}\d_]*/uy],
  ['mark', /:=|[.()|,=]/y],
];

const OPENING = /\{\{(-[ \t\r\n])?/y;
const CLOSING = /(?:[ \t\r\n]+(-)|[ \t\r\n]*)\}\}/y;
const SPACE = /[ \t\r\n]*/y;

function withoutTrailingSpace(text: string): string {
  let end = text.length;
  while (end > 0 && ' \t\r\n'.includes(text.charAt(end - 1))) end--;
  return text.slice(0, end);
}

class Lexer {
  private offset = 0;

  constructor(private readonly text: string) {}

  *pieces(): Generator<string | Action> {
    for (;;) {
      const start = this.text.indexOf('{{', this.offset);
      const before = this.text.slice(this.offset, start < 0 ? undefined : start);
      if (start < 0) return yield before;
      this.offset = start;
      const place = this.place;
      yield this.take(OPENING)?.[1] ? withoutTrailingSpace(before) : before;
      if (this.text.startsWith('/*', this.offset)) this.skipComment(place);
      else yield { place, tokens: this.tokens(place) };
    }
  }

  private get place(): Place {
    return { text: this.text, offset: this.offset };
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.offset;
    const found = pattern.exec(this.text);
    if (found) this.offset = pattern.lastIndex;
    return found;
  }

  private close(): boolean {
    const closing = this.take(CLOSING);
    if (closing?.[1]) this.take(SPACE);
    return closing !== null;
  }

  private skipComment(opening: Place): void {
    if (this.take(/\/\*.*?\*\//sy) && this.close()) return;
    throw new TemplateError('This comment is not closed. End it with */}}.', opening);
  }

  private tokens(opening: Place): Token[] {
    const tokens: Token[] = [];
    while (!this.close()) {
      const attached = !this.take(SPACE)?.[0] && tokens.length > 0;
      if (this.offset === this.text.length)
        throw new TemplateError('This {{ is not closed. Add }}.', opening);
      if (tokens.length === MAX_TOKENS)
        throw new TemplateError('This action is too long. Split it.', opening);
      tokens.push(this.token(attached));
    }
    return tokens;
  }

  private token(attached: boolean): Token {
    const { place } = this;
    for (const [type, pattern, read] of RULES) {
      const text = this.take(pattern)?.[0];
      if (text === undefined) continue;
      try {
        return { type, text, place, attached, value: read?.(text) };
      } catch (error) {
        throw error instanceof SyntaxError ? new TemplateError(error.message, place) : error;
      }
    }
    throw new TemplateError(explainStray(this.text.charAt(this.offset)), place);
  }
}

function explainStray(character: string): string {
  if ('"\'`'.includes(character)) return `This text is not closed. Add a ${character}.`;
  if (character === '{') return 'A { stands right before {{. Put a space between them.';
  if (character === '}') return 'An action ends with two braces. Add a }.';
  if (character === '[') return 'Brackets do not index here. Write: index .list 0.';
  return `Unexpected ${JSON.stringify(character)} between {{ and }}.`;
}

/** Text, with the trim markers applied, and actions. Comments are dropped. */
export function lex(text: string): (string | Action)[] {
  return [...new Lexer(text).pieces()].filter((piece) => piece !== '');
}
