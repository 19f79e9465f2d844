import { messageOf, StubctlError, UsageError } from '../base/errors.js';
import { formatDuration } from '../base/units.js';
import { parseDocument } from '../manifest/document.js';
import { unknownKey } from '../manifest/issues.js';
import { checkStubNames } from '../manifest/names.js';
import { parseSetting } from '../manifest/overrides.js';
import { throwIfAny } from '../manifest/problems.js';
import { Source } from '../manifest/source.js';
import type { KeyValue } from '../manifest/syntax.js';
import { childOf, type Node, withoutValue, withValue } from '../manifest/tree.js';
import { kinds } from '../stubs/registry.js';
import { inEffect, type Tuning, type TuningChange } from '../worker/tuner.js';
import { askReplicas, type Environment } from './control.js';

export interface SetRequest {
  /** `KEY=VALUE`. An empty value, or `none`, unsets the key. */
  settings: string[];
  forMs?: number;
}

const ORIGIN = 'set';

function firstAnswer(outcomes: PromiseSettledResult<Tuning>[]): Tuning {
  for (const outcome of outcomes) if (outcome.status === 'fulfilled') return outcome.value;
  throw outcomes.find((outcome) => outcome.status === 'rejected')?.reason;
}

export async function readTuning(environment: Environment, stub: string): Promise<Tuning> {
  checkStubNames([stub], Object.keys(environment.record.stubs));
  return firstAnswer(await askReplicas(environment, stub, { path: '/tuning' }));
}

/** What a change builds on. A lasting one ignores a temporary value, or it would make parts of that last too. */
function startingPoint(tuning: Tuning, temporary: boolean): Node {
  const written = Object.entries(tuning).map(([key, layers]) => [
    key,
    inEffect(temporary ? layers : { ...layers, temporary: undefined }).written,
  ]);
  return parseDocument(JSON.stringify(Object.fromEntries(written)), { origin: ORIGIN, folder: '.' });
}

function withSetting(tree: Node, setting: string, tunable: string[]): [key: string, Node] {
  const { path, value } = parseSetting(setting, ORIGIN, 'KEY=VALUE');
  const key = String(path[0]);
  if (tunable.length === 0) throw new UsageError('This stub has nothing that can change while it runs.');
  if (!tunable.includes(key)) {
    throw new UsageError(`${key}: ${unknownKey(key, tunable)} Other keys change through "stubctl up".`);
  }
  if (childOf(tree, key)?.type === 'list' && path.length > 1 && !/^\d+$/.test(String(path[1]))) {
    throw new UsageError(
      `${key} is a list. Name an item, as in ${key}[0].${path.slice(1).join('.')}, or set it whole.`,
    );
  }
  const unset = value.type === 'scalar' && /^(none|off|)$/i.test(String(value.value));
  return [key, unset ? withoutValue(tree, path) : withValue(tree, path, value)];
}

/** Checks all the settings against the kind's own schema, and only then has the worker take them, at once. */
export async function setLive(
  environment: Environment,
  stub: string,
  { settings, forMs }: SetRequest,
): Promise<Tuning> {
  const tuning = await readTuning(environment, stub);
  const kind = kinds.find(({ name }) => name === environment.record.stubs[stub]?.kind);
  const touched = new Set<string>();
  const tree = settings.reduce(
    (before, setting) => {
      const [key, after] = withSetting(before, setting, Object.keys(tuning));
      touched.add(key);
      return after;
    },
    startingPoint(tuning, forMs !== undefined),
  );
  const source = Source.of(tree);
  const keys: Record<string, KeyValue> = {};
  for (const [key, schema] of Object.entries(kind?.keys ?? {})) {
    if (touched.has(key)) keys[key] = { written: source.at(key).value, value: source.at(key).parse(schema) };
  }
  const position = { origin: stub, folder: '.' };
  throwIfAny(source.findings.problems.map((problem) => ({ ...problem, position })));
  const description = settings.join(' ') + (forMs === undefined ? '' : ` for ${formatDuration(forMs)}`);
  return send(environment, stub, { keys, forMs, description });
}

/** Goes back to the manifest's values. */
export async function resetLive(environment: Environment, stub: string): Promise<Tuning> {
  const keys = Object.keys(await readTuning(environment, stub)).map((key) => [key, null]);
  return send(environment, stub, { keys: Object.fromEntries(keys), description: 'reset to the manifest' });
}

/** A replica that is out of reach does not keep the change from the others. */
async function send(environment: Environment, stub: string, body: TuningChange): Promise<Tuning> {
  const outcomes = await askReplicas<Tuning>(environment, stub, { method: 'PATCH', path: '/tuning', body });
  const tuning = firstAnswer(outcomes);
  const missed = outcomes.flatMap((outcome, replica) =>
    outcome.status === 'rejected' ? `Replica ${replica} did not: ${messageOf(outcome.reason)}` : [],
  );
  if (missed.length === 0) return tuning;
  const reached = `${outcomes.length - missed.length} of the ${outcomes.length} replicas of "${stub}"`;
  throw new StubctlError([`${reached} took the change.`, ...missed].join('\n'));
}
