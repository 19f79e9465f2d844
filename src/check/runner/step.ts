import { setTimeout as sleep } from 'node:timers/promises';
import { writeJson } from '../../behaviour/query/json.js';
import { type Dict, entriesOf, isNumber } from '../../behaviour/template/values.js';
import type { Node } from '../../manifest/tree.js';
import { firstUnmet, judgeEach } from '../assertions/judge.js';
import { isCollection, jsonIn } from '../json.js';
import type { StepType } from '../plugin.js';
import type { StepResult } from '../results.js';
import { renderTree, type TemplatedFile } from '../suite/file.js';
import { stepNamed } from '../suite/names.js';
import { at, dataOf, itemsOf, refuse, writtenText } from '../suite/nodes.js';
import { stepSettings } from '../suite/schema.js';
import { actionOf, attempt, type Outcome } from './attempt.js';
import { extract, infoOf, reasonToSkip, settingsOf, stepResult } from './parts.js';
import { adding, failuresFrom, type Scope } from './scope.js';

const MOST_TURNS = 100_000;

type Ran = StepResult & { fatal?: boolean };

/** A step with neither a type nor a script only asserts, on the variables and the result before it. */
const ASSERTIONS_ONLY: StepType = { name: 'assertions', description: '', keys: {}, run: async () => ({}) };

const isExec = (node: Node) => Boolean(at(node, 'script') ?? at(node, 'command'));

/** What a step is called before its keys are rendered. */
function labelOf(node: Node): string {
  const label = at(node, 'name') ?? at(node, 'type');
  if (label) return writtenText(label);
  return isExec(node) ? 'exec' : ASSERTIONS_ONLY.name;
}

function typeOf(node: Node, name: string | undefined, { suite }: Scope): StepType | TemplatedFile {
  if (name !== undefined || isExec(node))
    return stepNamed(suite, name ?? 'exec', (at(node, 'type') ?? node).position);
  if (['assertions', 'vars', 'info'].some((key) => at(node, key))) return ASSERTIONS_ONLY;
  return refuse(node.position, 'This step does nothing. Give it a "type", a "script" or "assertions".');
}

function assertionsOf(node: Node, type: StepType | TemplatedFile): Node[] {
  const own = itemsOf(at(node, 'assertions'));
  if (own.length > 0 || 'head' in type) return own;
  return (type.assertions ?? []).map((value) => ({ type: 'scalar', value, position: node.position }));
}

async function runOnce(node: Node, scope: Scope, title: (name?: string) => string): Promise<Ran> {
  const startedMs = performance.now();
  const { name, type: typeName, retry, delay, timeout } = settingsOf(node, stepSettings, scope);
  const type = typeOf(node, typeName, scope);
  const action = actionOf(node, type, scope);
  const seeing = ({ result = {} }: Outcome) => (type === ASSERTIONS_ONLY ? scope : adding(scope, { result }));
  const judged = async (outcome: Outcome): Promise<Outcome> => {
    if (!outcome.result) return outcome;
    const verdicts = await judgeEach(assertionsOf(node, type), seeing(outcome)).catch((error: unknown) => [
      { failures: failuresFrom(error, node.position), fatal: false },
    ]);
    const failures = [...outcome.failures, ...verdicts.flatMap((verdict) => verdict.failures)];
    return { ...outcome, failures, fatal: verdicts.some(({ fatal }) => fatal) };
  };
  let outcome = await judged(await attempt(action, node, timeout, scope));
  let retries = 0;
  for (; retries < retry && outcome.failures.length > 0 && !scope.signal.aborted; retries++) {
    if (outcome.result && (await firstUnmet(itemsOf(at(node, 'retry_if')), seeing(outcome)))) break;
    await sleep(delay, undefined, { signal: scope.signal });
    outcome = await judged(await attempt(action, node, timeout, scope));
  }
  const { result, fatal, info = [] } = outcome;
  if (type !== ASSERTIONS_ONLY) scope.keep({ result: result ?? {} });
  // A failed step still gives what it can, for the steps that clean up and for masking.
  const unextracted = extract(node, seeing(outcome));
  const failures = outcome.failures.length > 0 ? outcome.failures : unextracted;
  const shown = type !== ASSERTIONS_ONLY && (scope.verbose || failures.length > 0);
  const output = result && shown ? writeJson(result) : undefined;
  const said = result ? [...info, ...infoOf(node, seeing(outcome))] : info;
  return { ...stepResult(title(name), startedMs, { failures, retries, info: said, output }), fatal };
}

/** The variables of each turn of a step's `range`. */
function turnsOf(range: Node, scope: Scope): Dict[] {
  const written = dataOf(renderTree(range, scope.variables, refuse));
  const items = typeof written === 'string' ? jsonIn(written) : written;
  const count = isNumber(items) ? Number(items) : -1;
  if (!isCollection(items) && !(Number.isInteger(count) && count >= 0 && count <= MOST_TURNS))
    refuse(range.position, '"range" takes a list, a map or a whole number up to 100,000.');
  const list = isCollection(items) ? items : Array.from({ length: count }, (_, index) => index);
  const entries = Array.isArray(list) ? [...list.entries()] : entriesOf(list);
  return entries.map(([key, value], index) => ({ index, key, value }));
}

async function* runTurns(node: Node, scope: Scope): AsyncGenerator<Ran> {
  const startedMs = performance.now();
  const range = at(node, 'range');
  const unnamed = labelOf(node);
  try {
    // A condition may guard what the range is made from, unless it looks at the turn.
    const perTurn = range && /(?:^|[\s".])(?:index|key|value)\b/.test(writtenText(at(node, 'skip') ?? range));
    const skipped = stepResult(unnamed, startedMs, { status: 'SKIP' });
    if (!perTurn && (await reasonToSkip(node, scope))) return yield skipped;
    for (const turn of range ? turnsOf(range, scope) : [{}]) {
      const inTurn = adding(scope, turn);
      const title = (name = unnamed) => (range ? `${name} [${turn.key}]` : name);
      if (perTurn && (await reasonToSkip(node, inTurn))) yield { ...skipped, name: title() };
      else yield await runOnce(node, inTurn, title);
    }
  } catch (error) {
    yield stepResult(unnamed, startedMs, { failures: failuresFrom(error, node.position) });
  }
}

/** A failed step does not stop those after it, unless a `Must` failed. */
export async function runSteps(
  nodes: Node[],
  scope: Scope,
): Promise<{ steps: StepResult[]; fatal?: boolean }> {
  const steps: StepResult[] = [];
  for (const [index, node] of nodes.entries()) {
    const numbered = adding(scope, { 'venom.teststep.number': index + 1 });
    for await (const { fatal, ...step } of runTurns(node, numbered)) {
      steps.push(step);
      const ends = fatal || (scope.stopOnFailure && step.status === 'FAIL');
      if (ends || scope.signal.aborted) return { steps, fatal: ends };
    }
  }
  return { steps };
}
