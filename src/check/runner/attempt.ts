import { setMaxListeners } from 'node:events';
import { formatDuration } from '../../base/units.js';
import type { Dict } from '../../behaviour/template/values.js';
import type { Node } from '../../manifest/tree.js';
import type { StepType } from '../plugin.js';
import type { Failure } from '../results.js';
import type { TemplatedFile } from '../suite/file.js';
import { warnOfKey } from '../suite/keys.js';
import { at, entriesOf, mapOf } from '../suite/nodes.js';
import { STEP_KEYS } from '../suite/schema.js';
import { runExecutor } from './executor.js';
import { completed, inputOf, ownKeysOf } from './parts.js';
import { Closers, contextFor, failuresFrom, type Scope, unlessAborted } from './scope.js';

export interface Outcome {
  /** Absent if the step could not run. */
  result?: Dict;
  failures: Failure[];
  info?: string[];
  /** A `Must` failed. */
  fatal?: boolean;
}

/** A step whose keys are read, ready to run any number of times. */
export type Action = (signal: AbortSignal, closers: Closers) => Promise<Outcome>;

export function actionOf(node: Node, type: StepType | TemplatedFile, scope: Scope): Action {
  if ('run' in type) {
    const input = inputOf(node, type.keys, STEP_KEYS, scope);
    return async (signal, closers) => {
      const result = await unlessAborted(
        (async () => type.run(input, contextFor(scope, signal, closers)))(),
        signal,
      );
      return { result: completed(result, type.results), failures: [] };
    };
  }
  const inputs = Object.keys(mapOf(at(type.head, 'input')));
  const given = ownKeysOf(node, inputs, STEP_KEYS, scope);
  for (const [key, value] of entriesOf(given)) {
    if (!inputs.includes(key)) warnOfKey(key, value, [...inputs, ...STEP_KEYS], scope.suite.warn);
  }
  return (signal) => runExecutor(type, mapOf(given), { ...scope, signal });
}

/** Runs it once, and closes what it opened. A `timeoutMs` of 0 is no limit. */
export async function attempt(
  action: Action,
  { position }: Node,
  timeoutMs: number,
  scope: Scope,
): Promise<Outcome> {
  const limit = new AbortController();
  const closers = new Closers();
  const startedMs = performance.now();
  const expire = () => limit.abort(new Error(`Timed out after ${formatDuration(timeoutMs)}.`));
  const timer = timeoutMs > 0 ? setTimeout(expire, timeoutMs) : undefined;
  const signal = AbortSignal.any([scope.signal, limit.signal]);
  setMaxListeners(0, signal);
  const outcome = await action(signal, closers).catch(
    (error: unknown): Outcome => ({ failures: failuresFrom(error, position) }),
  );
  clearTimeout(timer);
  if (outcome.result) outcome.result.timeseconds ??= Math.round(performance.now() - startedMs) / 1000;
  return { ...outcome, failures: [...outcome.failures, ...(await closers.close(position))] };
}
