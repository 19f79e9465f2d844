import type { Dict } from '../../behaviour/template/values.js';
import type { Node } from '../../manifest/tree.js';
import { type CaseResult, type StepResult, statusOf } from '../results.js';
import { renderAt } from '../suite/file.js';
import { at, itemsOf, mapOf, writtenText } from '../suite/nodes.js';
import { slugOf } from '../variables/slug.js';
import { reasonToSkip, stepResult } from './parts.js';
import { Closers, failuresFrom, keeping, noteSecrets, type Scope } from './scope.js';
import { arm } from './sensor.js';
import { runSteps } from './step.js';

/** What the cases of a suite share. `exported` gathers what they extract, as `CASE.NAME`. */
type SuiteScope = Pick<Scope, 'suite' | 'secrets' | 'signal' | 'verbose' | 'stopOnFailure'> & {
  exported: Dict;
};

function scopeOf(node: Node, name: string, { exported, ...shared }: SuiteScope, closers: Closers): Scope {
  const slug = slugOf(name);
  const builtIns = { 'venom.testcase': slug, 'venom.testcase.totalSteps': itemsOf(at(node, 'steps')).length };
  const outer = shared.suite.variables
    .with(exported)
    .with(builtIns)
    .declare(mapOf(at(node, 'vars')), shared.suite.given);
  return { ...shared, ...keeping(outer, slug, exported), perCase: closers.once, depth: 0 };
}

async function runParts(node: Node, scope: Scope, closers: Closers): Promise<StepResult[]> {
  const verdicts: (() => Promise<StepResult>)[] = [];
  for (const sensor of itemsOf(at(node, 'sensors'))) {
    const startedMs = performance.now();
    try {
      if (!(await reasonToSkip(sensor, scope))) verdicts.push(await arm(sensor, scope, closers));
    } catch (error) {
      return [stepResult('sensor', startedMs, { failures: failuresFrom(error, sensor.position) })];
    }
  }
  const { steps, fatal } = await runSteps(itemsOf(at(node, 'steps')), scope);
  return fatal ? steps : [...steps, ...(await Promise.all(verdicts.map((verdict) => verdict())))];
}

export function nameOfCase(node: Node, number: number): string {
  const title = at(node, 'name');
  return title ? writtenText(title) : `case ${number}`;
}

export async function runCase(node: Node, number: number, shared: SuiteScope): Promise<CaseResult> {
  const startedMs = performance.now();
  const closers = new Closers();
  let name = nameOfCase(node, number);
  let skipped: string | undefined;
  const steps: StepResult[] = [];
  try {
    name = renderAt(name, node.position, shared.suite.variables, shared.suite.warn);
    const scope = scopeOf(node, name, shared, closers);
    noteSecrets(scope);
    skipped = await reasonToSkip(node, scope);
    if (skipped === undefined) steps.push(...(await runParts(node, scope, closers)));
  } catch (error) {
    steps.push(stepResult('setting up', startedMs, { failures: failuresFrom(error, node.position) }));
  }
  const failures = await closers.close(node.position);
  if (failures.length > 0) steps.push(stepResult('closing', performance.now(), { failures }));
  return {
    name,
    status: statusOf(steps),
    durationMs: Math.round(performance.now() - startedMs),
    skipped,
    steps,
  };
}
