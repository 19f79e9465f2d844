import type { Dict } from '../../behaviour/template/values.js';
import { jsonIn } from '../json.js';
import { renderTree, type TemplatedFile } from '../suite/file.js';
import { at, dataOf, itemsOf, mapOf, refuse, writtenText } from '../suite/nodes.js';
import type { Outcome } from './attempt.js';
import { completed } from './parts.js';
import { adding, noteSecrets, type Scope } from './scope.js';
import { runSteps } from './step.js';

const MOST_NESTED = 32;

/** Beside each `NAME` of an output there is `NAMEjson`. */
function withJson(output: Dict): Dict {
  const parsed = Object.entries(output).map(([name, value]) => [
    `${name}json`,
    typeof value === 'string' ? jsonIn(value) : value,
  ]);
  return { ...Object.fromEntries(parsed), ...output };
}

function defaultsOf({ head }: TemplatedFile, given: Dict, { variables, suite }: Scope): Dict {
  const defaults = Object.keys(mapOf(at(head, 'input'))).filter((name) => !Object.hasOwn(given, name));
  return Object.fromEntries(
    defaults.map((name) => {
      const node = at(at(head, 'input'), name);
      // `name: {}` is how an executor writes an input with no default.
      return [
        name,
        !node || writtenText(node) === '{}' ? '' : dataOf(renderTree(node, variables, suite.warn)),
      ];
    }),
  );
}

/** Runs a user's executor. As an assertion it is given `operands`. */
export async function runExecutor(
  executor: TemplatedFile,
  given: Dict,
  caller: Scope,
  operands: Dict = {},
): Promise<Outcome> {
  const { position } = executor.head;
  if (caller.depth === MOST_NESTED)
    refuse(position, `Executors can call each other ${MOST_NESTED} deep at most.`);
  const called = adding(
    { ...caller, outer: caller.variables },
    {
      ...operands,
      'venom.executor.name': mapOf(executor.head).executor,
      'venom.executor.filename': position.origin,
    },
  );
  const outer = called.variables.with({ input: { ...defaultsOf(executor, given, called), ...given } });
  const kept: Dict = {};
  const keep = (values: Dict) => Object.assign(kept, values);
  const scope = { ...caller, outer, variables: outer.with(kept), keep, depth: caller.depth + 1 };
  noteSecrets(scope);
  const tree = executor.whole(outer);
  const { steps, fatal } = await runSteps(itemsOf(at(tree, 'steps')), scope);
  const [failures, info] = [steps.flatMap((step) => step.failures), steps.flatMap((step) => step.info)];
  if (failures.length > 0) return { failures, info, fatal };
  scope.signal.throwIfAborted();
  const output = at(tree, 'output');
  const values = mapOf(output && renderTree(output, scope.variables, scope.suite.warn));
  return { result: completed(withJson(values)), failures, info };
}
