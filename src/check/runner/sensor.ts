import { formatDuration } from '../../base/units.js';
import { writeJson } from '../../behaviour/query/json.js';
import type { Dict } from '../../behaviour/template/values.js';
import type { Node } from '../../manifest/tree.js';
import { judgeEach } from '../assertions/judge.js';
import type { Result } from '../plugin.js';
import type { Failure, StepResult } from '../results.js';
import { sensorNamed } from '../suite/names.js';
import { at, itemsOf } from '../suite/nodes.js';
import { SENSOR_KEYS, sensorSettings } from '../suite/schema.js';
import { Inbox } from './inbox.js';
import { completed, extract, infoOf, inputOf, settingsOf, stepResult } from './parts.js';
import {
  adding,
  type Closers,
  contextFor,
  failureAt,
  failuresFrom,
  type Scope,
  unlessAborted,
} from './scope.js';

const ARMING_MS = 30_000;

interface Watch {
  /** What met the assertions, or else what came last. */
  result?: Dict;
  count: number;
  failures?: Failure[];
}

async function watch(node: Node, results: AsyncIterable<Result>, names: string[] | undefined, scope: Scope) {
  const failuresFor = async (result: Dict) =>
    (await judgeEach(itemsOf(at(node, 'assertions')), adding(scope, { result }))).flatMap(
      ({ failures }) => failures,
    );
  // A misspelt name must show even if nothing ever comes.
  if (names) await failuresFor(completed({}, names));
  let seen: Watch = { count: 0 };
  for await (const heard of results) {
    const result = completed(heard, names);
    seen = { result, count: seen.count + 1, failures: await failuresFor(result) };
    if (seen.failures?.length === 0) break;
  }
  return seen;
}

function complaintsAbout(
  { count, failures }: Watch,
  avoid: boolean,
  timeoutMs: number,
  { position }: Node,
): Failure[] {
  const came = failures?.length === 0;
  if (came !== avoid) return [];
  const complaint = (message: string): Failure => ({ ...failureAt(position, message), kind: 'assertion' });
  if (avoid) return [complaint('Something came that this sensor is there to avoid.')];
  const within = `within ${formatDuration(timeoutMs)}`;
  if (!failures) return [complaint(`Nothing came ${within}.`)];
  return [complaint(`${count} came ${within}, but none as expected. The last:`), ...failures];
}

/** Starts listening. What it gives waits for the verdict, and is called when the steps have run. */
export async function arm(node: Node, scope: Scope, closers: Closers): Promise<() => Promise<StepResult>> {
  const { name, type: typeName, timeout, avoid } = settingsOf(node, sensorSettings, scope);
  const type = sensorNamed(scope.suite, typeName, node.position);
  const input = inputOf(node, type.keys, SENSOR_KEYS, scope);
  const armed = new AbortController();
  const signal = AbortSignal.any([scope.signal, armed.signal]);
  const inbox = new Inbox(signal);
  const timer = setTimeout(() => armed.abort(new Error('The sensor was not ready within 30s.')), ARMING_MS);
  const { heard, failed, poll } = inbox;
  const context = { ...contextFor(scope, signal, closers), heard, failed, poll };
  await unlessAborted((async () => type.arm(input, context))(), signal).finally(() => {
    clearTimeout(timer);
    closers.defer(() => armed.abort(new Error('The sensor is disarmed.')));
  });
  return async () => {
    const title = name ?? `${typeName} sensor`;
    const startedMs = performance.now();
    try {
      const seen = await watch(node, inbox.within(timeout), type.results, scope);
      const failures = complaintsAbout(seen, avoid, timeout, node);
      const after = adding(scope, { result: seen.result ?? {} });
      const arrived = !avoid && failures.length === 0;
      if (arrived) failures.push(...extract(node, after));
      const output =
        seen.result && (scope.verbose || failures.length > 0) ? writeJson(seen.result) : undefined;
      return stepResult(title, startedMs, { failures, info: arrived ? infoOf(node, after) : [], output });
    } catch (error) {
      return stepResult(title, startedMs, { failures: failuresFrom(error, node.position) });
    }
  };
}
