import type { Dict } from '../../behaviour/template/values.js';
import { firstJsonIn, isMap, textOf } from '../json.js';
import { renderTree, type TemplatedFile } from '../suite/file.js';
import { at, dataOf, entriesOf, itemsOf, mapOf, refuse, type Warn } from '../suite/nodes.js';
import { slugOf } from '../variables/slug.js';
import type { Variables } from '../variables/variables.js';
import type { Outcome } from './attempt.js';
import { completed } from './parts.js';
import { keeping, noteSecrets, type Scope } from './scope.js';
import { runSteps } from './step.js';

const MOST_NESTED = 32;

/** Beside each `NAME` of an output, at any depth, there is `NAMEjson`. */
function jsonTwinsOf(output: Dict, prefix = ''): [string, unknown][] {
  return Object.entries(output).flatMap(([name, value]) => [
    [`${prefix}${name}json`, typeof value === 'string' ? (firstJsonIn(value) ?? null) : value],
    ...(isMap(value) ? jsonTwinsOf(value, `${prefix}${name}.`) : []),
  ]);
}

/** As in Venom, an input that is given as empty text takes its default. */
function inputsOf({ head }: TemplatedFile, given: Dict, variables: Variables, warn: Warn): Dict {
  const defaults = entriesOf(at(head, 'input'))
    .filter(([name]) => (given[name] ?? '') === '')
    .map(([name, node]) => [name, dataOf(renderTree(node, variables, warn))]);
  return { ...given, ...Object.fromEntries(defaults) };
}

/** What the caller's steps extracted is not in it, so no name of the caller's can stand in for one of its own. */
function scopeOf(executor: TemplatedFile, given: Dict, caller: Scope, operands: Dict): Scope {
  const name = textOf(mapOf(executor.head).executor);
  const builtIns = { 'venom.executor.name': name, 'venom.executor.filename': executor.head.position.origin };
  const called = caller.outer.with({ ...operands, ...builtIns });
  const prefixed: Dict = {};
  const outer = called.with({ input: inputsOf(executor, given, called, caller.suite.warn) }).with(prefixed);
  return { ...caller, ...keeping(outer, slugOf(name), prefixed), depth: caller.depth + 1 };
}

/** Runs a user's executor. As an assertion it is given `operands`. */
export async function runExecutor(
  executor: TemplatedFile,
  given: Dict,
  caller: Scope,
  operands: Dict = {},
): Promise<Outcome> {
  if (caller.depth === MOST_NESTED)
    refuse(executor.head.position, `Executors can call each other ${MOST_NESTED} deep at most.`);
  const scope = scopeOf(executor, given, caller, operands);
  noteSecrets(scope);
  const tree = executor.whole(scope.outer);
  const { steps, fatal } = await runSteps(itemsOf(at(tree, 'steps')), scope);
  const failures = steps.flatMap((step) => step.failures);
  const info = steps.flatMap((step) => step.info);
  if (failures.length > 0) return { failures, info, fatal };
  scope.signal.throwIfAborted();
  const output = at(tree, 'output');
  const values = mapOf(output && renderTree(output, scope.variables, scope.suite.warn));
  return { result: completed({ ...Object.fromEntries(jsonTwinsOf(values)), ...values }), failures, info };
}
