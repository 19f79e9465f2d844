import { writeJson } from '../../behaviour/query/json.js';
import { compileTemplate, TemplateError } from '../../behaviour/template/compile.js';
import { type Action, lex, type Token } from '../../behaviour/template/lexer.js';
import { isCollection } from '../json.js';
import { complaintAboutFunction, HELPERS, printed, TEXT_HELPERS } from './helpers.js';
import type { Variables } from './variables.js';

const OPENERS = new Set(['if', 'range', 'with', 'define', 'block']);
const INSIDERS = new Set(['else', 'end', 'break', 'continue']);
const KEYWORDS = new Set([...OPENERS, ...INSIDERS, 'template']);
const FALLBACKS = new Set(['default', 'coalesce', 'empty', 'ternary', 'or']);

/** Stands among the open blocks for one that stays as it is written. */
const FOREIGN = 'foreign';

interface Span {
  start: number;
  end: number;
  text: string;
}

const endOf = ({ place, text }: Token) => place.offset + text.length;

const textsOf = ({ tokens }: Action, wanted: Token['type']) =>
  tokens.filter(({ type }) => type === wanted).map(({ text }) => text);

/** The dotted names in an action that start from the variables: with `$.`, or with `.` while that is the root. */
function namesIn({ tokens }: Action, dotIsRoot: boolean): Span[] {
  const names: Span[] = [];
  for (const [index, token] of tokens.entries()) {
    const name = { start: token.place.offset, end: endOf(token), text: token.text.slice(1) };
    if (dotIsRoot && token.text === '.') names.push(name);
    if (token.type !== 'field') continue;
    const last = names.at(-1);
    const before = token.attached ? tokens[index - 1] : undefined;
    if (last?.end === name.start) Object.assign(last, { end: name.end, text: last.text + token.text });
    else if (before?.text === '$') names.push({ ...name, start: before.place.offset });
    else if (dotIsRoot && (!before || (before.type === 'mark' && before.text !== ')'))) names.push(name);
  }
  return names;
}

/**
 * Venom's names are flat, and the engine's are nested. So each name becomes a call that gives its value.
 * An action that names what we do not know is someone else's, such as `docker inspect`'s or a mock's, and stays.
 */
class Rewriter {
  readonly values: unknown[] = [];
  private readonly blocks: string[] = [];
  /** The `$names` that an action which stays has declared. */
  private readonly foreignNames = new Set<string>();

  constructor(
    private readonly variables: Variables,
    private readonly missed: string[],
  ) {}

  editsFor(action: Action): Span[] {
    const last = action.tokens.at(-1);
    if (!last) return [];
    const first = action.tokens[0]?.text ?? '';
    const dotIsRoot = this.blocks.every((block) => block === 'if' || block === FOREIGN);
    const names = namesIn(action, dotIsRoot);
    const found = names.map(({ text }) => this.variables.find(text, this.missed));
    const missing = names.filter((_, index) => !found[index]);
    const stays = INSIDERS.has(first) ? this.isInForeignBlock() : this.isForeign(action, missing);
    if (OPENERS.has(first)) this.blocks.push(stays ? FOREIGN : first);
    if (first === 'end') this.blocks.pop();
    if (stays) return [this.asWritten(action, last)];
    const prints = !KEYWORDS.has(first) && !textsOf(action, 'mark').some((mark) => mark.endsWith('='));
    const asText = prints && textsOf(action, 'word').every((word) => TEXT_HELPERS.has(word));
    const edits = names.map((name, index) => {
      const value = found[index]?.value;
      return { ...name, text: this.call(asText && isCollection(value) ? printed(value) : value) };
    });
    return prints ? [...edits, { start: endOf(last), end: endOf(last), text: ' | toString' }] : edits;
  }

  private isInForeignBlock(): boolean {
    return (this.blocks.at(-1) ?? FOREIGN) === FOREIGN;
  }

  private isForeign(action: Action, missing: Span[]): boolean {
    const words = textsOf(action, 'word').filter((word) => !KEYWORDS.has(word));
    const needed = words.some((word) => FALLBACKS.has(word)) ? [] : missing;
    const complaints = [
      ...needed.map(({ text }) => `The variable "${text || '.'}" is not defined.`),
      ...words.flatMap((word) => complaintAboutFunction(word) ?? []),
    ];
    this.missed.push(...complaints);
    const locals = textsOf(action, 'variable').filter((name) => name !== '$');
    if (complaints.length === 0 && !locals.some((name) => this.foreignNames.has(name))) return false;
    for (const name of locals) this.foreignNames.add(name);
    return true;
  }

  private asWritten({ place }: Action, last: Token): Span {
    const end = place.text.indexOf('}}', endOf(last)) + 2;
    return { start: place.offset, end, text: `{{${this.call(place.text.slice(place.offset, end))}}}` };
  }

  private call(value: unknown): string {
    return `(variable ${this.values.push(value) - 1})`;
  }
}

function rewritten(template: string, rewriter: Rewriter): string {
  const edits = lex(template).flatMap((piece) => (typeof piece === 'string' ? [] : rewriter.editsFor(piece)));
  const parts = edits.map(
    ({ start, text }, index) => template.slice(edits[index - 1]?.end ?? 0, start) + text,
  );
  return parts.join('') + template.slice(edits.at(-1)?.end ?? 0);
}

/**
 * An action that names an unknown variable or function stays as it is, and a sentence in `missed` says so.
 * With `earlier`, the template gives the same text whenever the variables that it names have the same values.
 */
export function render(
  template: string,
  variables: Variables,
  missed: string[] = [],
  earlier?: Map<string, string>,
): string {
  if (!template.includes('{{')) return template;
  try {
    const rewriter = new Rewriter(variables, missed);
    const source = rewritten(template, rewriter);
    const functions = { ...HELPERS, variable: (index: number) => rewriter.values[index] };
    const key = earlier ? writeJson(rewriter.values) : '';
    const text = earlier?.get(key) ?? compileTemplate(source, { functions })({});
    earlier?.set(key, text);
    return text;
  } catch (error) {
    // Its columns are those of the rewritten text.
    throw error instanceof TemplateError ? new Error(`In a template: ${error.reason}`) : error;
  }
}
