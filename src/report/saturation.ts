import { formatBytes, formatLatency, formatRate, formatShare } from '../base/units.js';
import type { Usage } from '../environment/runtime.js';
import { quantileMs } from '../worker/measure/histogram.js';
import { type Cause, joinStrains, mergeSamples, type Sample, type Strain } from '../worker/measure/sample.js';
import type { Evidence } from './gather.js';

/** Strains closer than this are told as one. */
const BRIDGE_MS = 3000;
const SERVER_THRESHOLDS = { throttled: 0.25, memory: 0.95 };
/** A loop that was at work for much longer than it had a CPU was waiting for one. */
const STARVED_BELOW = 0.6;

export interface Saturation {
  /** Only where there are several. */
  replica?: number;
  /** Absent for a server that is not ours, which is known only over its whole life. */
  from?: string;
  to?: string;
  causes: (Cause | 'throttled' | 'memory' | 'lost')[];
  why: string;
  advice: string;
}

const count = (value: number) => value.toLocaleString('en-US');

const WHY: Record<Cause, (during: Sample) => string> = {
  missed: ({ missed }) => `it gave up ${count(missed)} that were due`,
  busy: ({ busy, peakPerSecond }) =>
    `it was ${formatShare(busy)} busy, at up to ${formatRate(peakPerSecond)}`,
  backlog: ({ backlog }) => `up to ${count(backlog)} waited their turn`,
  slow: ({ added }) => `it ran ${formatLatency(quantileMs(added, 0.99) ?? 0)} late at p99`,
};

function adviceFor({ causes }: Strain, during: Sample, ownAdvice: string | undefined): string {
  const cores = during.cpuMs / (during.to - during.from);
  const starved = causes.includes('busy') && cores < STARVED_BELOW * during.busy;
  const machine = `It got only ${formatShare(cores)} of a core: raise "resources.cpus" if it is set, or run the stubs apart from the load tool.`;
  return [starved && machine, ownAdvice ?? 'Lower the load, or split it between more stubs.']
    .filter(Boolean)
    .join(' ');
}

function episodesIn(samples: Sample[]): Strain[] {
  const episodes: Strain[] = [];
  for (const { strain } of samples) {
    if (!strain) continue;
    const last = episodes.at(-1);
    const continues = last !== undefined && strain.from - last.to < BRIDGE_MS;
    if (continues) episodes.pop();
    episodes.push((continues && joinStrains([last, strain])) || strain);
  }
  return episodes;
}

function serverSaturation({ throttledShare, memoryBytes, memoryLimitBytes }: Usage): Saturation[] {
  const found: Saturation[] = [];
  if (throttledShare >= SERVER_THRESHOLDS.throttled) {
    const why = `Its CPU limit held its container back in ${formatShare(throttledShare)} of the periods in which it ran.`;
    found.push({ causes: ['throttled'], why, advice: 'Raise "resources.cpus".' });
  }
  if (memoryLimitBytes && memoryBytes >= SERVER_THRESHOLDS.memory * memoryLimitBytes) {
    const why = `Its container uses ${formatBytes(memoryBytes)} of its ${formatBytes(memoryLimitBytes)}.`;
    found.push({ causes: ['memory'], why, advice: 'Raise "resources.memory".' });
  }
  return found;
}

function ownSaturation(samples: Sample[], ownAdvice: string | undefined): Saturation[] {
  return episodesIn(samples).map((episode) => {
    const during = mergeSamples(samples.filter(({ from, to }) => to > episode.from && from < episode.to));
    const why = episode.causes.map((cause) => WHY[cause](during)).join('; ');
    return {
      from: new Date(episode.from).toISOString(),
      to: new Date(episode.to).toISOString(),
      causes: episode.causes,
      why: `${why.charAt(0).toUpperCase()}${why.slice(1)}.`,
      advice: adviceFor(episode, during, ownAdvice),
    };
  });
}

/** Its part of the work is not being done, which spoils a test as surely as falling behind. */
function lossOf(reason: string): Saturation {
  const advice = 'Bring the node back, or run "stubctl up" to go on without it.';
  return { causes: ['lost'], why: `It is lost with its node. ${reason}`, advice };
}

/** When the stub did not keep up, why, and what to change. None means that it kept up. */
export function saturationOf({ replicas, stub, usage }: Evidence): Saturation[] {
  const own = replicas.flatMap(({ replica, samples, lost }) => {
    const found = lost && !stub.stopped ? [lossOf(lost)] : ownSaturation(samples, stub.whenSaturated);
    return replicas.length > 1 ? found.map((saturation) => ({ ...saturation, replica })) : found;
  });
  return [...own, ...(usage ? serverSaturation(usage) : [])];
}
