import type { StubPlan } from './plan.js';
import type { EnvironmentRecord } from './record.js';
import type { ProcessState } from './runtime.js';
import { hasFinished, processesOf, processIds } from './status.js';

export interface Change {
  stub: string;
  /** `start`: it is unchanged and does not run. `replace`: its plan differs. */
  action: 'create' | 'start' | 'replace' | 'keep' | 'remove';
}

export interface Observed {
  record: EnvironmentRecord;
  processes: ProcessState[];
  /** Stubs whose worker says that its job is done. */
  finished: ReadonlySet<string>;
}

function actionFor(
  plan: StubPlan,
  { record, processes, finished }: Observed,
  named: boolean,
): Change['action'] {
  const stub = record.stubs[plan.name];
  if (!stub) return 'create';
  if (stub.stopped) return 'start';
  if (stub.fingerprint !== plan.fingerprint) return 'replace';
  const own = processesOf(plan.name, stub, processes);
  // A job that is done runs again only when asked for by name.
  if (finished.has(plan.name) || hasFinished(stub, own)) return named ? 'start' : 'keep';
  const whole =
    own.length === processIds(plan.name, stub).length && own.every(({ state }) => state === 'running');
  return whole ? 'keep' : 'start';
}

/** Pure. With no stub named, `plans` is the whole manifest, and what is no longer in it goes. */
export function changesFor(plans: StubPlan[], observed: Observed, named: readonly string[]): Change[] {
  const planned = new Set(plans.map(({ name }) => name));
  const dropped = Object.entries(observed.record.stubs).filter(
    ([name, stub]) => !planned.has(name) && !stub.stopped,
  );
  return [
    ...(named.length === 0 ? dropped.map(([stub]): Change => ({ stub, action: 'remove' })) : []),
    ...plans.map((plan) => ({
      stub: plan.name,
      action: actionFor(plan, observed, named.includes(plan.name)),
    })),
  ];
}
