import type { Environment } from '../environment/control.js';
import type { StubRecord } from '../environment/record.js';
import { combineSeries } from '../report/combine.js';
import { type Evidence, gather } from '../report/gather.js';
import { figuresOf, judge, noteOn, type StubReport } from '../report/report.js';
import { saturationOf } from '../report/saturation.js';
import { mergeSamples, type Sample } from '../worker/measure/sample.js';
import { bounded, isOverfull, type Series } from '../worker/measure/series.js';
import type { StubView } from './views.js';

/** However many pages are open, a worker is asked no more often than this. */
const FRESH_MS = 700;
const MINUTE_MS = 60_000;
const MOMENT_MS = 3000;
/** A stub that is never faster than this has a rate only over a minute. */
const SLOW_PER_SECOND = 2;

function latest(samples: Sample[], spanMs: number): Sample[] {
  const start = (samples.at(-1)?.to ?? 0) - spanMs;
  return samples.filter(({ to }) => to > start);
}

export function nowOf(samples: Sample[]): Sample {
  const minute = mergeSamples(latest(samples, MINUTE_MS));
  return minute.peakPerSecond <= SLOW_PER_SECOND ? minute : mergeSamples(latest(samples, MOMENT_MS));
}

/** `news` begins where the last of the known samples ends. */
function extended({ samples, events }: Series = { samples: [], events: [] }, news: Series): Series {
  const since = samples.at(-1)?.to ?? 0;
  const series = {
    samples: [...samples, ...news.samples],
    events: [...events.filter(({ at }) => at <= since), ...news.events],
  };
  return isOverfull(series) ? bounded(series, mergeSamples) : series;
}

/** Follows one run of one stub. It keeps the samples, so that only new ones cross the network. */
export class Monitor {
  /** By replica. */
  private known = new Map<number, Series>();
  private reading?: { evidence: Promise<Evidence>; staleAt: number };

  constructor(
    private readonly name: string,
    readonly instance: string,
  ) {}

  async glance(
    environment: Environment,
    stub: StubRecord,
  ): Promise<Pick<StubView, 'verdict' | 'saturated' | 'note' | 'now' | 'pulse'>> {
    const evidence = await this.evidence(environment, stub);
    const saturated = saturationOf(evidence);
    const { samples, replicas } = evidence;
    const isLive =
      samples.length > 0 && !stub.stopped && replicas.some(({ silence, lost }) => !silence && !lost);
    return {
      verdict: saturated.length > 0 ? 'saturated' : 'kept-up',
      saturated,
      note: noteOn(evidence),
      now: isLive ? figuresOf(nowOf(samples)) : undefined,
      pulse: latest(samples, MINUTE_MS).map(({ done, from, to }) => (done * 1000) / (to - from)),
    };
  }

  /** The report on the last `spanMs` of the run. */
  async report(environment: Environment, stub: StubRecord, spanMs: number): Promise<StubReport> {
    const evidence = await this.evidence(environment, stub);
    const samples = latest(evidence.samples, spanMs);
    const events = evidence.events.filter(({ at }) => at >= (samples[0]?.from ?? 0));
    const replicas = evidence.replicas.map((one) => ({ ...one, samples: latest(one.samples, spanMs) }));
    return judge({ ...evidence, samples, events, replicas });
  }

  private evidence(environment: Environment, stub: StubRecord): Promise<Evidence> {
    if (this.reading && Date.now() < this.reading.staleAt) return this.reading.evidence;
    const reading = {
      staleAt: Number.POSITIVE_INFINITY,
      evidence: this.catchUp(environment, stub).finally(() => {
        reading.staleAt = Date.now() + FRESH_MS;
      }),
    };
    this.reading = reading;
    return reading.evidence;
  }

  private async catchUp(environment: Environment, stub: StubRecord): Promise<Evidence> {
    const since = (replica: number) => this.known.get(replica)?.samples.at(-1)?.to ?? 0;
    const news = await gather(environment, [this.name, stub], { since, settled: true });
    const replicas = news.replicas.map((one) => ({ ...one, ...extended(this.known.get(one.replica), one) }));
    this.known = new Map(replicas.map((one) => [one.replica, one]));
    const { samples, events } = combineSeries(replicas);
    // The last second of several replicas may still lack some of them.
    return { ...news, replicas, events, samples: replicas.length > 1 ? samples.slice(0, -1) : samples };
  }
}
