import { TemplateError } from './error.js';
import type { FunctionTable } from './functions/all.js';
import type { Token } from './lexer.js';

/** What names mean at one point of a template. Variables become slots, so a run looks nothing up by name. */
export class Scope {
  constructor(
    readonly functions: FunctionTable,
    private readonly names = ['$'],
  ) {}

  inner(): Scope {
    return new Scope(this.functions, [...this.names]);
  }

  declare({ text }: Token): number {
    return this.names.push(text) - 1;
  }

  slotOf({ text, place }: Pick<Token, 'text' | 'place'>): number {
    const slot = this.names.lastIndexOf(text);
    if (slot >= 0) return slot;
    throw new TemplateError(`${text} is not declared here. Declare it with {{ ${text} := ... }}.`, place);
  }
}
