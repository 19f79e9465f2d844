import { compileTemplate, TemplateError } from '../../behaviour/template/compile.js';
import { type Action, lex, type Token } from '../../behaviour/template/lexer.js';
import { isCollection, textOf } from '../json.js';
import { HELPERS, TEXT_HELPERS } from './helpers.js';
import type { Variables } from './variables.js';

const OPENERS = new Set(['if', 'range', 'with', 'define', 'block']);
const KEYWORDS = new Set([...OPENERS, 'else', 'end', 'template', 'break', 'continue']);
const FALLBACKS = new Set(['default', 'coalesce', 'empty', 'ternary', 'or']);

interface Span {
  start: number;
  end: number;
  text: string;
}

const endOf = ({ place, text }: Token) => place.offset + text.length;

/** The dotted names in an action that start from the variables: with `$.`, or with `.` while that is the root. */
function namesIn({ tokens }: Action, dotIsRoot: boolean): Span[] {
  const names: Span[] = [];
  for (const [index, token] of tokens.entries()) {
    if (token.type !== 'field') continue;
    const [last, before] = [names.at(-1), token.attached ? tokens[index - 1] : undefined];
    const name = { start: token.place.offset, end: endOf(token), text: token.text.slice(1) };
    if (last?.end === name.start) Object.assign(last, { end: name.end, text: last.text + token.text });
    else if (before?.text === '$') names.push({ ...name, start: before.place.offset });
    else if (dotIsRoot && (!before || (before.type === 'mark' && before.text !== ')'))) names.push(name);
  }
  return names;
}

/** Venom's names are flat, and the engine's are nested. So each name becomes a call that gives its value. */
class Rewriter {
  readonly values: unknown[] = [];
  private readonly blocks: string[] = [];

  constructor(
    private readonly variables: Variables,
    private readonly missed: string[],
  ) {}

  editsFor(action: Action): Span[] {
    const { tokens, place } = action;
    const [first, last] = [tokens[0]?.text ?? '', tokens.at(-1)];
    const names = namesIn(
      action,
      this.blocks.every((block) => block === 'if'),
    );
    if (OPENERS.has(first)) this.blocks.push(first);
    if (first === 'end') this.blocks.pop();
    const prints = !KEYWORDS.has(first) && !tokens.some(({ text }) => text === ':=' || text === '=');
    const found = names.map(({ text }) => this.variables.find(text, this.missed));
    if (!last) return [];
    const missing = names.filter((_, index) => !found[index]).map(({ text }) => text);
    const words = tokens.filter(({ type }) => type === 'word').map(({ text }) => text);
    if (prints && missing.length > 0 && !words.some((word) => FALLBACKS.has(word))) {
      this.missed.push(...missing);
      const end = place.text.indexOf('}}', endOf(last)) + 2;
      return [{ start: place.offset, end, text: `{{${this.call(place.text.slice(place.offset, end))}}}` }];
    }
    const asText = prints && words.every((word) => TEXT_HELPERS.has(word));
    const edits = names.map((name, index) => {
      const value = found[index]?.value;
      return { ...name, text: this.call(asText && isCollection(value) ? textOf(value) : value) };
    });
    return prints ? [...edits, { start: endOf(last), end: endOf(last), text: ' | toString' }] : edits;
  }

  private call(value: unknown): string {
    return `(variable ${this.values.push(value) - 1})`;
  }
}

function rewriteAndRun(template: string, rewriter: Rewriter): string {
  const edits = lex(template).flatMap((piece) => (typeof piece === 'string' ? [] : rewriter.editsFor(piece)));
  const parts = edits.map(
    ({ start, text }, index) => template.slice(edits[index - 1]?.end ?? 0, start) + text,
  );
  const functions = { ...HELPERS, variable: (index: number) => rewriter.values[index] };
  return compileTemplate(parts.join('') + template.slice(edits.at(-1)?.end ?? 0), { functions })({});
}

/** A placeholder that names no variable stays as it is, and its name is added to `missed`. */
export function render(template: string, variables: Variables, missed: string[] = []): string {
  if (!template.includes('{{')) return template;
  try {
    return rewriteAndRun(template, new Rewriter(variables, missed));
  } catch (error) {
    // Its columns are those of the rewritten text.
    throw error instanceof TemplateError ? new Error(`In a template: ${error.reason}`) : error;
  }
}
