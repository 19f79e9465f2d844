import { text } from 'node:stream/consumers';
import { messageOf } from '../base/errors.js';
import { askWorker, type Environment } from '../environment/control.js';
import type { StubRecord } from '../environment/record.js';
import type { Usage } from '../environment/runtime.js';
import { parseSeries, SERIES_FILE, type Series } from '../worker/measure/series.js';

const ANSWER_TIMEOUT_MS = 5000;

/** All that is known of how one stub fared. */
export interface Evidence extends Series {
  name: string;
  stub: StubRecord;
  /** Of its server, which is not our code and so is known only from outside. */
  usage?: Usage;
  /** Why the worker did not answer, so that the samples end early. */
  silence?: string;
}

async function storedSeries(
  { site }: Environment,
  name: string,
  { instance }: StubRecord,
  since: number,
): Promise<Series> {
  const stored = await site.readData({ stub: name, role: 'worker', instance }, SERIES_FILE);
  const { samples = [], events = [] } = (stored && parseSeries(await text(stored), instance)) ?? {};
  return { samples: samples.filter(({ to }) => to > since), events: events.filter(({ at }) => at > since) };
}

async function seriesOf(environment: Environment, name: string, stub: StubRecord, since: number) {
  if (!stub.roles.includes('worker')) return { samples: [], events: [] };
  if (stub.stopped) return storedSeries(environment, name, stub, since);
  try {
    const signal = AbortSignal.timeout(ANSWER_TIMEOUT_MS);
    return await askWorker<Series>(environment, name, { path: `/series?since=${since}`, signal });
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
  return site.usage?.({ stub: name, role: 'server', instance: stub.instance });
}

/** From the worker, or from what it stored if it is stopped or does not answer. */
export async function gather(
  environment: Environment,
  [name, stub]: [string, StubRecord],
  since = 0,
): Promise<Evidence> {
  const [series, usage] = await Promise.all([
    seriesOf(environment, name, stub, since),
    usageOf(environment, name, stub),
  ]);
  return { name, stub, usage, ...series };
}
