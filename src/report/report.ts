import type { Environment } from '../environment/control.js';
import { chooseStubs } from '../environment/record.js';
import type { Usage } from '../environment/runtime.js';
import { type Distribution, quantileMs } from '../worker/measure/histogram.js';
import { coarsened, mergeSamples, type Sample } from '../worker/measure/sample.js';
import type { SeriesEvent } from '../worker/measure/series.js';
import type { Counts } from '../worker/meter.js';
import { type Evidence, gather, type ReplicaEvidence } from './gather.js';
import { type Saturation, saturationOf } from './saturation.js';

const REPORT_FORMAT = 1;
const MOST_POINTS = 300;

export type Verdict = 'kept-up' | 'saturated';

export interface Latency {
  p50Ms: number;
  p99Ms: number;
}

/** The figures for some stretch of time. */
export interface Figures {
  from: string;
  to: string;
  counts: Counts;
  /** Only a stub that makes traffic is asked for a rate. */
  rate: { askedPerSecond?: number; achievedPerSecond: number; peakPerSecond: number };
  latency: { asked?: Latency; achieved?: Latency; added?: Latency };
  resources: { busy: number; cpuCores: number; memoryBytes: number; loopDelayMs: number; backlog: number };
}

export interface ReplicaReport extends Partial<Figures> {
  replica: number;
  host: string;
  lost: boolean;
}

export interface StubReport extends Partial<Figures> {
  name: string;
  kind: string;
  verdict: Verdict;
  saturated: Saturation[];
  events: (Omit<SeriesEvent, 'at'> & { at: string })[];
  server?: Usage;
  /** What the verdict cannot speak for. */
  note?: string;
  /** Only where there are several. The stub's own figures are their totals. */
  replicas?: ReplicaReport[];
  series: Figures[];
}

export interface Report {
  format: typeof REPORT_FORMAT;
  name: string;
  runtime: string;
  at: string;
  verdict: Verdict;
  stubs: StubReport[];
}

const rounded = (value: number) => Number(value.toPrecision(4));
const iso = (ms: number) => new Date(ms).toISOString();

function latencyOf(distribution: Distribution): Latency | undefined {
  const [p50, p99] = [quantileMs(distribution, 0.5), quantileMs(distribution, 0.99)];
  return p50 === undefined || p99 === undefined ? undefined : { p50Ms: rounded(p50), p99Ms: rounded(p99) };
}

export function figuresOf(sample: Sample): Figures {
  const { from, to, done, errors, faults, missed, wanted, memoryBytes, loopDelayMs, backlog } = sample;
  const perSecond = (amount: number) => rounded((amount * 1000) / Math.max(1, to - from));
  return {
    from: iso(from),
    to: iso(to),
    counts: { done, errors, faults, missed },
    rate: {
      askedPerSecond: wanted === undefined ? undefined : perSecond(wanted),
      achievedPerSecond: perSecond(done),
      peakPerSecond: rounded(sample.peakPerSecond),
    },
    latency: {
      asked: latencyOf(sample.asked),
      achieved: latencyOf(sample.achieved),
      added: latencyOf(sample.added),
    },
    resources: {
      busy: rounded(sample.busy),
      cpuCores: perSecond(sample.cpuMs / 1000),
      memoryBytes,
      loopDelayMs,
      backlog,
    },
  };
}

/** Without the idle time before and after, which would water a test's rate down. */
function activePart(samples: Sample[]): Sample[] {
  const isActive = ({ done, errors, missed, wanted = 0 }: Sample) => done + errors + missed + wanted > 0;
  const first = samples.findIndex(isActive);
  return first < 0 ? samples : samples.slice(first, samples.findLastIndex(isActive) + 1);
}

function overall(samples: Sample[]): Figures | undefined {
  return samples.length > 0 ? figuresOf(mergeSamples(activePart(samples))) : undefined;
}

function replicaReport({ replica, host, lost, samples }: ReplicaEvidence): ReplicaReport {
  return { replica, host, lost: lost !== undefined, ...overall(samples) };
}

function gapsIn(replicas: ReplicaEvidence[]): string[] {
  return replicas.flatMap(({ replica, silence, lost }) => {
    const who = replicas.length > 1 ? `Replica ${replica}` : 'Its worker';
    if (lost) return `${who} is out of reach, so its figures are missing.`;
    return silence ? `${who} does not answer (${silence}), so this ends with what it last stored.` : [];
  });
}

export function noteOn({ stub, usage, replicas }: Evidence): string | undefined {
  const gaps = gapsIn(replicas);
  if (gaps.length > 0) return gaps.join(' ');
  if (usage) return "Its server is not ours, so only its container's CPU and memory are judged.";
  if (stub.roles.includes('server') || stub.engine === 'external')
    return 'Its server is not ours, and is not measured.';
  return undefined;
}

/** Pure. */
export function judge(evidence: Evidence): StubReport {
  const { name, stub, samples, events, usage, replicas } = evidence;
  const saturated = saturationOf(evidence);
  return {
    name,
    kind: stub.kind,
    verdict: saturated.length > 0 ? 'saturated' : 'kept-up',
    saturated,
    ...overall(samples),
    events: events.map((event) => ({ ...event, at: iso(event.at) })),
    server: usage,
    note: noteOn(evidence),
    replicas: replicas.length > 1 ? replicas.map(replicaReport) : undefined,
    series: coarsened(samples, MOST_POINTS, mergeSamples).map(figuresOf),
  };
}

/** `since` is in milliseconds since the epoch. */
export async function reportOn(
  environment: Environment,
  runtime: string,
  { stubs: names, since }: { stubs?: string[]; since?: number } = {},
): Promise<Report> {
  const chosen = chooseStubs(environment.record, names);
  const stubs = await Promise.all(
    chosen.map(async (entry) => judge(await gather(environment, entry, { since }))),
  );
  const verdict = stubs.some((stub) => stub.verdict === 'saturated') ? 'saturated' : 'kept-up';
  return {
    format: REPORT_FORMAT,
    name: environment.record.name,
    runtime,
    at: iso(Date.now()),
    verdict,
    stubs,
  };
}

export function summaryOf({ stubs }: Report): string {
  const saturated = stubs.filter(({ verdict }) => verdict === 'saturated').map(({ name }) => name);
  return saturated.length === 0 ? 'Every stub kept up.' : `Saturated: ${saturated.join(', ')}.`;
}
