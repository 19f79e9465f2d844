import { suggest } from '../../base/suggest.js';
import { type Place, TemplateError } from './error.js';
import { compileCommands, compilePipeline, failure, slotsOf } from './expressions.js';
import { MAX_NESTING, MAX_OUTPUT_LENGTH, TOO_LONG } from './limits.js';
import type { Control, Invocation, Statement } from './parser.js';
import type { Evaluate, Run } from './run.js';
import type { Scope } from './scope.js';
import { isTrue, show, turnsOf } from './values.js';

/** Writes to the run's output, and says whether the loop around it is to break or continue. */
export type Execute = Evaluate<'break' | 'continue' | undefined>;

export interface Context {
  scope: Scope;
  inLoop: boolean;
  /** By name. Each is filled in once compiled, since a template may call itself or a later one. */
  templates: ReadonlyMap<string, { execute?: Execute }>;
}

function checkOutput(run: Run, place: Place): undefined {
  if (run.output.length > MAX_OUTPUT_LENGTH) throw new TemplateError(TOO_LONG, place);
}

function compilePrint(evaluate: Evaluate, place: Place): Execute {
  return (dot, run) => {
    const value = evaluate(dot, run);
    try {
      run.output += value === undefined || value === null ? '<no value>' : show(value);
    } catch (error) {
      throw failure(error, 'Cannot print this', place);
    }
    return checkOutput(run, place);
  };
}

function compileBranch({ type, pipeline, body, otherwise }: Control, outer: Context): Execute {
  const context = { ...outer, scope: outer.scope.inner() };
  const evaluate = compilePipeline(pipeline, context.scope);
  const [whenTrue, whenFalse] = [compileList(body, context), compileList(otherwise, context)];
  return (dot, run) => {
    const value = evaluate(dot, run);
    return isTrue(value) ? whenTrue(type === 'with' ? value : dot, run) : whenFalse(dot, run);
  };
}

function compileRange({ pipeline, place, body, otherwise }: Control, outer: Context): Execute {
  const context = { ...outer, scope: outer.scope.inner() };
  const evaluate = compileCommands(pipeline, context.scope);
  const [itemSlot, keySlot] = slotsOf(pipeline, context.scope).reverse();
  const [each, whenEmpty] = [
    compileList(body, { ...context, inLoop: true }),
    compileList(otherwise, context),
  ];
  return (dot, run) => {
    const value = evaluate(dot, run);
    const turns = turnsOf(value);
    if (!turns) throw new TemplateError('range needs a list, a map or a whole number.', place);
    let empty = true;
    for (const [key, item] of turns) {
      empty = false;
      run.step(place);
      if (keySlot !== undefined) run.variables[keySlot] = key;
      if (itemSlot !== undefined) run.variables[itemSlot] = item;
      const signal = each(item, run);
      checkOutput(run, place);
      if (signal === 'break') break;
    }
    if (!empty) return undefined;
    for (const slot of [keySlot, itemSlot]) if (slot !== undefined) run.variables[slot] = value;
    return whenEmpty(dot, run);
  };
}

function compileInvocation({ name, pipeline, place }: Invocation, { scope, templates }: Context): Execute {
  const template = templates.get(name);
  if (!template) {
    throw new TemplateError(
      `No template "${name}" is defined. ${suggest(name, [...templates.keys()])}`,
      place,
    );
  }
  const evaluate = pipeline && compilePipeline(pipeline, scope);
  return (dot, run) => {
    const value = evaluate?.(dot, run);
    run.step(place);
    if (++run.depth > MAX_NESTING) {
      throw new TemplateError(`Templates can call each other ${MAX_NESTING} deep at most.`, place);
    }
    const { variables } = run;
    run.variables = [value];
    template.execute?.(value, run);
    run.variables = variables;
    run.depth--;
    return checkOutput(run, place);
  };
}

function compileStatement(statement: Statement, context: Context): Execute {
  switch (statement.type) {
    case 'text':
      return (_, run) => {
        run.output += statement.text;
      };
    case 'print': {
      const evaluate = compilePipeline(statement.pipeline, context.scope);
      if (statement.pipeline.variables.length === 0) return compilePrint(evaluate, statement.place);
      return (dot, run) => void evaluate(dot, run);
    }
    case 'if':
    case 'with':
      return compileBranch(statement, context);
    case 'range':
      return compileRange(statement, context);
    case 'template':
      return compileInvocation(statement, context);
    default: {
      const { type, place } = statement;
      if (!context.inLoop) throw new TemplateError(`{{ ${type} }} must stand inside a {{ range }}.`, place);
      return () => type;
    }
  }
}

export function compileList(statements: Statement[], outer: Context): Execute {
  const context = { ...outer, scope: outer.scope.inner() };
  const steps = statements.map((statement) => compileStatement(statement, context));
  return (dot, run) => {
    for (const step of steps) {
      const signal = step(dot, run);
      if (signal) return signal;
    }
    return undefined;
  };
}
