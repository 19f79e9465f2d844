import type { Random } from '../random.js';
import { failure } from './expressions.js';
import { FunctionTable, type TemplateFunction } from './functions/all.js';
import { parseTemplate } from './parser.js';
import { Run } from './run.js';
import { Scope } from './scope.js';
import { compileList, type Execute } from './statements.js';

export { TemplateError } from './error.js';
export type { TemplateFunction };

export interface TemplateOptions {
  /** Behind `uuidv4`, `randInt` and the like. */
  random?: Random;
  /** They add to the built-in functions, or replace them. */
  functions?: Record<string, TemplateFunction>;
}

/**
 * Go's text/template. Compiling and rendering both throw a `TemplateError`.
 *
 * A template sees the data's own enumerable properties and a `Map`'s entries. As in Go, it sees getters
 * and methods only if their names start with a capital.
 */
export function compileTemplate(text: string, options: TemplateOptions = {}): (data: unknown) => string {
  if (!text.includes('{{')) return () => text;
  const { main, defined } = parseTemplate(text);
  const templates = new Map([...defined.keys()].map((name): [string, { execute?: Execute }] => [name, {}]));
  const context = {
    scope: new Scope(new FunctionTable(options.random, options.functions)),
    inLoop: false,
    templates,
  };
  for (const [name, template] of templates) template.execute = compileList(defined.get(name) ?? [], context);
  const execute = compileList(main, context);
  return (data) => {
    const run = new Run([data]);
    try {
      execute(data, run);
    } catch (error) {
      throw failure(error, 'It failed', { text, offset: 0 });
    }
    return run.output;
  };
}
