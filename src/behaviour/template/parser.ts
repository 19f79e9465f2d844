import { type Place, TemplateError } from './error.js';
import { type Action, lex, type Token } from './lexer.js';
import { MAX_NESTING } from './limits.js';
import { type Pipeline, parsePipeline } from './pipeline.js';

export interface Control {
  type: 'if' | 'with' | 'range';
  place: Place;
  pipeline: Pipeline;
  body: Statement[];
  otherwise: Statement[];
}

export interface Invocation {
  type: 'template';
  place: Place;
  name: string;
  pipeline?: Pipeline;
}

export type Statement =
  | { type: 'text'; text: string }
  | { type: 'print'; place: Place; pipeline: Pipeline }
  | { type: 'break' | 'continue'; place: Place }
  | Control
  | Invocation;

export interface ParsedTemplate {
  main: Statement[];
  defined: Map<string, Statement[]>;
}

const keywordOf = ({ tokens }: Action) => tokens[0]?.text;

function expectNoMore([extra]: Token[]): void {
  if (extra) throw new TemplateError(`Unexpected ${extra.text} here.`, extra.place);
}

function nameIn({ tokens: [keyword, name], place }: Action): string {
  if (typeof name?.value === 'string') return name.value;
  throw new TemplateError(`{{ ${keyword?.text} }} needs a name in double quotes.`, place);
}

class Parser {
  private readonly defined = new Map<string, Statement[]>();
  private index = 0;

  constructor(private readonly pieces: (string | Action)[]) {}

  whole(): ParsedTemplate {
    const { statements, closer } = this.list(0);
    if (!closer) return { main: statements, defined: this.defined };
    throw new TemplateError(`This {{ ${keywordOf(closer)} }} belongs to nothing. Remove it.`, closer.place);
  }

  /** Reads up to the next `end` or `else` of this level. */
  private list(depth: number): { statements: Statement[]; closer?: Action } {
    const statements: Statement[] = [];
    for (let piece = this.pieces[this.index++]; piece; piece = this.pieces[this.index++]) {
      if (typeof piece === 'string') statements.push({ type: 'text', text: piece });
      else if (keywordOf(piece) === 'end' || keywordOf(piece) === 'else')
        return { statements, closer: piece };
      else if (keywordOf(piece) === 'define' && depth === 0) this.define(piece, depth);
      else statements.push(this.statement(piece, depth));
    }
    return { statements };
  }

  private inside(opener: Action, depth: number): { statements: Statement[]; closer: Action } {
    if (depth === MAX_NESTING)
      throw new TemplateError(`Blocks can nest ${MAX_NESTING} deep at most.`, opener.place);
    const { statements, closer } = this.list(depth + 1);
    if (!closer)
      throw new TemplateError(`This {{ ${keywordOf(opener)} }} has no {{ end }}. Add one.`, opener.place);
    if (keywordOf(closer) === 'end') expectNoMore(closer.tokens.slice(1));
    return { statements, closer };
  }

  private untilEnd(opener: Action, depth: number): Statement[] {
    const { statements, closer } = this.inside(opener, depth);
    if (keywordOf(closer) === 'end') return statements;
    throw new TemplateError('Expected {{ end }} here, not {{ else }}.', closer.place);
  }

  private statement(action: Action, depth: number): Statement {
    const { place, tokens } = action;
    const type = keywordOf(action);
    switch (type) {
      case 'if':
      case 'with':
      case 'range':
        return this.control(type, action, depth);
      case 'break':
      case 'continue':
        expectNoMore(tokens.slice(1));
        return { type, place };
      case 'define':
        throw new TemplateError('{{ define }} cannot stand inside a block. Move it out.', place);
      case 'block':
      case 'template': {
        const name = nameIn(action);
        const pipeline = tokens.length > 2 ? parsePipeline(tokens.slice(2), place) : undefined;
        if (type === 'block') this.define({ place, tokens: tokens.slice(0, 2) }, depth);
        return { type: 'template', place, name, pipeline };
      }
      default:
        return { type: 'print', place, pipeline: parsePipeline(tokens, place) };
    }
  }

  private control(type: Control['type'], action: Action, depth: number): Control {
    const { place, tokens } = action;
    const pipeline = parsePipeline(tokens.slice(1), place, type === 'range' ? 2 : 1);
    const { statements: body, closer } = this.inside(action, depth);
    const control = { type, place, pipeline, body };
    if (keywordOf(closer) === 'end') return { ...control, otherwise: [] };
    const chained = { place: closer.place, tokens: closer.tokens.slice(1) };
    const next = keywordOf(chained);
    if (next === 'if' || next === 'with')
      return { ...control, otherwise: [this.control(next, chained, depth + 1)] };
    expectNoMore(chained.tokens);
    return { ...control, otherwise: this.untilEnd(action, depth) };
  }

  private define(action: Action, depth: number): void {
    const name = nameIn(action);
    expectNoMore(action.tokens.slice(2));
    const statements = this.untilEnd(action, depth);
    if (this.defined.has(name))
      throw new TemplateError(`"${name}" is defined twice. Rename one.`, action.place);
    this.defined.set(name, statements);
  }
}

export function parseTemplate(text: string): ParsedTemplate {
  return new Parser(lex(text)).whole();
}
