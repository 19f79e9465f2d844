import { text } from 'node:stream/consumers';
import { messageOf } from '../base/errors.js';
import { askWorker, type Environment } from '../environment/control.js';
import type { StubRecord } from '../environment/record.js';
import { processId, type ReplicaRecord, replicasOf } from '../environment/replicas.js';
import { NodeLostError, type Usage } from '../environment/runtime.js';
import { parseSeries, SERIES_FILE, type Series } from '../worker/measure/series.js';
import { combineSeries } from './combine.js';

const ANSWER_TIMEOUT_MS = 5000;

/** What one replica measured. */
export interface ReplicaEvidence extends Series {
  replica: number;
  host: string;
  /** Why the worker did not answer, so that the samples end early. */
  silence?: string;
  /** Why its node cannot be asked either, so that there are no samples. */
  lost?: string;
}

/** All that is known of how one stub fared. The series is that of all its replicas together. */
export interface Evidence extends Series {
  name: string;
  stub: StubRecord;
  /** Of its server, which is not our code and so is known only from outside. */
  usage?: Usage;
  replicas: ReplicaEvidence[];
}

export interface Stretch {
  /** In milliseconds since the epoch. Each replica has a clock of its own. */
  since?: number | ((replica: number) => number);
  /** Leave out the second that is under way. Whoever asks often would otherwise cut every sample short. */
  settled?: boolean;
}

const NOTHING: Series = { samples: [], events: [] };

async function storedSeries({ site }: Environment, name: string, stub: ReplicaRecord, since: number) {
  try {
    const stored = await site.readData(processId(name, stub, 'worker'), SERIES_FILE);
    const { samples, events } = (stored && parseSeries(await text(stored), stub.instance)) ?? NOTHING;
    return { samples: samples.filter(({ to }) => to > since), events: events.filter(({ at }) => at > since) };
  } catch (error) {
    if (!(error instanceof NodeLostError)) throw error;
    return { ...NOTHING, lost: error.message };
  }
}

async function seriesOf(environment: Environment, name: string, stub: ReplicaRecord, stretch: Stretch) {
  const since = typeof stretch.since === 'function' ? stretch.since(stub.replica) : (stretch.since ?? 0);
  if (!stub.roles.includes('worker')) return NOTHING;
  if (stub.stopped) return storedSeries(environment, name, stub, since);
  try {
    const signal = AbortSignal.timeout(ANSWER_TIMEOUT_MS);
    const path = `/series?since=${since}${stretch.settled ? '&settled' : ''}`;
    return await askWorker<Series>(environment, name, { path, replica: stub.replica, signal });
  } catch (error) {
    return { ...(await storedSeries(environment, name, stub, since)), silence: messageOf(error) };
  }
}

export async function usageOf(
  { site }: Environment,
  name: string,
  stub: StubRecord,
): Promise<Usage | undefined> {
  if (stub.stopped || !stub.roles.includes('server')) return undefined;
  return site.usage?.({ stub: name, role: 'server', instance: stub.instance, node: stub.node });
}

/** From the worker, or from what it stored if it is stopped or does not answer. */
export async function gather(
  environment: Environment,
  [name, stub]: [string, StubRecord],
  stretch: Stretch = {},
): Promise<Evidence> {
  const measured = replicasOf(stub).map(async (seat) => ({
    replica: seat.replica,
    host: seat.host,
    ...(await seriesOf(environment, name, seat, stretch)),
  }));
  const [replicas, usage] = await Promise.all([Promise.all(measured), usageOf(environment, name, stub)]);
  return { name, stub, usage, replicas, ...combineSeries(replicas) };
}
