import { messageOf } from '../../base/errors.js';
import { nearest } from '../../base/suggest.js';
import { type Place, TemplateError } from './error.js';
import { type Callable, complaintAboutCall } from './functions/callable.js';
import type { Token } from './lexer.js';
import { checkCount, checkLength } from './limits.js';
import type { Command, Operand, Pipeline } from './pipeline.js';
import type { Evaluate } from './run.js';
import type { Scope } from './scope.js';
import { fieldOf, isExported, isTrue } from './values.js';

/** Gives whatever went wrong inside a function or a getter its place in the template. */
export function failure(error: unknown, what: string, place: Place): TemplateError {
  if (error instanceof TemplateError) return error;
  const tooDeep = error instanceof RangeError && error.message.includes('call stack');
  return new TemplateError(
    `${what}: ${tooDeep ? 'The value is nested too deeply.' : messageOf(error)}`,
    place,
  );
}

function compileField(owner: Evaluate, { text, place }: Token, args: Evaluate[]): Evaluate {
  const name = text.slice(1);
  const exported = isExported(name);
  return (dot, run) => {
    const receiver = owner(dot, run);
    try {
      const value = fieldOf(receiver, name, exported);
      if (typeof value === 'function' && exported) {
        run.step(place);
        return value.apply(
          receiver,
          args.map((arg) => arg(dot, run)),
        );
      }
      if (args.length === 0 || receiver === undefined) return value;
      throw new Error('It is not a method, so it takes no arguments.');
    } catch (error) {
      throw failure(error, text, place);
    }
  };
}

/** `and` and `or` stop at the first argument that decides. */
function compileShortCircuit(stopsAt: boolean, args: Evaluate[]): Evaluate {
  return (dot, run) => {
    let value: unknown;
    for (const arg of args) {
      value = arg(dot, run);
      if (isTrue(value) === stopsAt) break;
    }
    return value;
  };
}

function compileCall(name: string, callable: Callable, place: Place, args: Evaluate[]): Evaluate {
  if (callable.stopsAt !== undefined) return compileShortCircuit(callable.stopsAt, args);
  return (dot, run) => {
    const values = args.map((arg) => arg(dot, run));
    run.step(place);
    try {
      const result = callable(...values);
      if (typeof result === 'string') checkLength(result.length);
      else if (Array.isArray(result)) checkCount(result.length);
      return result;
    } catch (error) {
      throw failure(error, name, place);
    }
  };
}

function functionNamed(name: string, place: Place, { functions }: Scope): Callable {
  const callable = functions.get(name);
  if (callable) return callable;
  const meant = nearest(name, functions.names);
  const fix = meant ? `Did you mean "${meant}"?` : `A field starts with a dot, as in .${name}.`;
  throw new TemplateError(`There is no function "${name}". ${fix}`, place);
}

function compileTerm(operand: Operand, scope: Scope, args: Evaluate[], firstArg?: Operand): Evaluate {
  const { place } = operand;
  if (operand.type === 'function') {
    const callable = functionNamed(operand.name, place, scope);
    const complaint = complaintAboutCall(
      callable,
      args.length,
      firstArg?.type === 'literal' && firstArg.value,
    );
    if (complaint) throw new TemplateError(`${operand.name}: ${complaint}`, place);
    return compileCall(operand.name, callable, place, args);
  }
  if (args.length > 0) throw new TemplateError('This is not a function, so it takes no arguments.', place);
  if (operand.type === 'dot') return (dot) => dot;
  if (operand.type === 'literal') return () => operand.value;
  if (operand.type === 'group') return compilePipeline(operand.pipeline, scope);
  const slot = scope.slotOf({ text: operand.name, place });
  return (_, run) => run.variables[slot];
}

function compileCommand({ head, args }: Command, scope: Scope, piped?: Evaluate): Evaluate {
  const given = args.map((arg) => compileCommand({ head: arg, args: [] }, scope));
  if (piped) given.push(piped);
  const last = head.fields.at(-1);
  return head.fields.reduce(
    (owner, field) => compileField(owner, field, field === last ? given : []),
    compileTerm(head, scope, last ? [] : given, args[0]),
  );
}

/** The value of a pipeline, without its variables. */
export function compileCommands({ commands }: Pipeline, scope: Scope): Evaluate {
  const [first, ...rest] = commands as [Command, ...Command[]];
  return rest.reduce((piped, command) => compileCommand(command, scope, piped), compileCommand(first, scope));
}

export function slotsOf({ variables, reassigns }: Pipeline, scope: Scope): number[] {
  return variables.map((variable) => (reassigns ? scope.slotOf(variable) : scope.declare(variable)));
}

export function compilePipeline(pipeline: Pipeline, scope: Scope): Evaluate {
  const evaluate = compileCommands(pipeline, scope);
  const [slot] = slotsOf(pipeline, scope);
  if (slot === undefined) return evaluate;
  return (dot, run) => {
    run.variables[slot] = evaluate(dot, run);
    return run.variables[slot];
  };
}
