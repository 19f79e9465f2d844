import { type Place, TemplateError } from './error.js';
import type { Token } from './lexer.js';
import { MAX_NESTING } from './limits.js';

/** A value, and the fields that are then taken of it. */
export type Operand = { place: Place; fields: Token[] } & (
  | { type: 'dot' }
  | { type: 'literal'; value: unknown }
  | { type: 'variable' | 'function'; name: string }
  | { type: 'group'; pipeline: Pipeline }
);

export interface Command {
  head: Operand;
  args: Operand[];
}

export interface Pipeline {
  /** The variables before `:=`, or before `=` if it `reassigns`. */
  variables: Token[];
  reassigns: boolean;
  commands: Command[];
}

class PipelineParser {
  private index = 0;

  constructor(
    private readonly tokens: Token[],
    private readonly place: Place,
  ) {}

  whole(mostVariables: number): Pipeline {
    const pipeline = this.pipeline(mostVariables, 0);
    if (this.next) throw this.unexpected(this.next);
    return pipeline;
  }

  private get next(): Token | undefined {
    return this.tokens[this.index];
  }

  private take(mark: string): boolean {
    if (this.next?.text !== mark) return false;
    this.index++;
    return true;
  }

  private unexpected({ text, place }: Token): TemplateError {
    return new TemplateError(`Unexpected ${text} here.`, place);
  }

  private pipeline(mostVariables: number, depth: number): Pipeline {
    const declaration = this.declaration(mostVariables);
    const commands = [this.command(depth)];
    while (this.take('|')) commands.push(this.command(depth));
    return { ...declaration, commands };
  }

  private declaration(mostVariables: number): Omit<Pipeline, 'commands'> {
    const ahead = this.tokens.slice(this.index, this.index + 4);
    const shape = ahead.map(({ type, text }) => (type === 'variable' ? '$' : text)).join(' ');
    const [written = '', second, sign] = /^\$ (, \$ )?(:?=)/.exec(shape) ?? [];
    if (!written || (second && mostVariables < 2)) return { variables: [], reassigns: false };
    const taken = ahead.slice(0, second ? 4 : 2);
    this.index += taken.length;
    return { variables: taken.filter(({ type }) => type === 'variable'), reassigns: sign === '=' };
  }

  private command(depth: number): Command {
    const head = this.operand(depth);
    const args: Operand[] = [];
    for (let token = this.next; token && token.text !== '|' && token.text !== ')'; token = this.next) {
      if (token.attached) throw this.unexpected(token);
      args.push(this.operand(depth));
    }
    return { head, args };
  }

  private operand(depth: number): Operand {
    const operand = this.term(depth);
    const hasFields = operand.type !== 'literal' && (operand.type !== 'dot' || operand.fields.length > 0);
    for (let token = this.next; hasFields && token?.type === 'field' && token.attached; token = this.next) {
      operand.fields.push(token);
      this.index++;
    }
    return operand;
  }

  private term(depth: number): Operand {
    const token = this.tokens[this.index++];
    if (!token)
      throw new TemplateError('A value is missing in this action. Add one, such as .Name.', this.place);
    const { type, text, place, value } = token;
    if (type === 'field') return { type: 'dot', place, fields: [token] };
    if (type === 'literal') return { type, value, place, fields: [] };
    if (type !== 'mark') return { type: type === 'word' ? 'function' : type, name: text, place, fields: [] };
    if (text === '.') return { type: 'dot', place, fields: [] };
    if (text !== '(') throw this.unexpected(token);
    if (depth === MAX_NESTING)
      throw new TemplateError(`Parentheses can nest ${MAX_NESTING} deep at most.`, place);
    const pipeline = this.pipeline(1, depth + 1);
    if (!this.take(')')) throw new TemplateError('This ( is not closed. Add a ).', place);
    return { type: 'group', pipeline, place, fields: [] };
  }
}

/** Only `range` declares two variables. */
export function parsePipeline(tokens: Token[], place: Place, mostVariables = 1): Pipeline {
  return new PipelineParser(tokens, place).whole(mostVariables);
}
