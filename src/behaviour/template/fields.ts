// A template prints a misspelt field as "<no value>", so the slip would otherwise show only in what is sent.
import { suggest } from '../../base/suggest.js';
import { parseTemplate, type Statement } from './parser.js';
import type { Operand, Pipeline } from './pipeline.js';

/** The fields of some data. One with no entry in `within` may hold anything. */
export interface Fields {
  /** Begins a sentence, as "A key" does. */
  owner: string;
  names: string[];
  within?: Map<string, Fields>;
}

/** What `.` and `$` have, where that is known. */
interface Roots {
  dot?: Fields;
  top?: Fields;
}

/** Describes the first field that the template reads and the data lacks. Throws a `TemplateError` for bad syntax. */
export function unknownField(template: string, data: Fields): string | undefined {
  const { main, defined } = parseTemplate(template);
  let complaint: string | undefined;

  function ofOperand(operand: Operand, roots: Roots): Fields | undefined {
    let fields: Fields | undefined;
    if (operand.type === 'dot') fields = roots.dot;
    if (operand.type === 'variable' && operand.name === '$') fields = roots.top;
    if (operand.type === 'group') fields = ofPipeline(operand.pipeline, roots);
    for (const name of operand.fields.map(({ text }) => text.slice(1))) {
      if (fields && !fields.names.includes(name))
        complaint ??= `${fields.owner} has no field "${name}". ${suggest(name, fields.names)}`;
      fields = fields?.within?.get(name);
    }
    return fields;
  }

  function ofPipeline({ commands }: Pipeline, roots: Roots): Fields | undefined {
    const values = commands.map(({ head, args }) => [head, ...args].map((one) => ofOperand(one, roots)));
    return values.at(-1)?.[0];
  }

  function visit(statements: Statement[], roots: Roots): void {
    for (const statement of statements) {
      const value =
        'pipeline' in statement ? statement.pipeline && ofPipeline(statement.pipeline, roots) : undefined;
      if (statement.type === 'template') {
        const body = defined.get(statement.name) ?? [];
        // Once only, since it may call itself.
        defined.delete(statement.name);
        visit(body, { dot: value, top: value });
      } else if ('body' in statement) {
        const dot = { if: roots.dot, with: value, range: undefined }[statement.type];
        visit(statement.body, { ...roots, dot });
        visit(statement.otherwise, roots);
      }
    }
  }

  visit(main, { dot: data, top: data });
  return complaint;
}
