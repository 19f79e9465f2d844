import { COUNT_NAMES, type Reading } from '../meter.js';
import { sumOf } from './histogram.js';

export type Cause = 'missed' | 'busy' | 'backlog' | 'slow';

/** In milliseconds since the epoch, by the worker's clock. */
export interface Span {
  from: number;
  to: number;
}

/** A time in which the stub did not keep up. */
export interface Strain extends Span {
  causes: Cause[];
}

/** A second of a worker's life, or several that were merged to keep the series bounded. */
export interface Sample extends Reading, Span {
  /** How much work it was to make in this time, for a stub that makes traffic. */
  wanted?: number;
  cpuMs: number;
  /** This and the next three are the highest seen. */
  backlog: number;
  loopDelayMs: number;
  memoryBytes: number;
  peakPerSecond: number;
  strain?: Strain;
}

export function joinStrains(strains: Strain[]): Strain | undefined {
  if (strains.length === 0) return undefined;
  return {
    from: Math.min(...strains.map(({ from }) => from)),
    to: Math.max(...strains.map(({ to }) => to)),
    causes: [...new Set(strains.flatMap(({ causes }) => causes))],
  };
}

/** One sample for all of these, which are in order of time. */
export function mergeSamples(samples: Sample[]): Sample {
  const total = (of: (sample: Sample) => number) => samples.reduce((sum, sample) => sum + of(sample), 0);
  const highest = (of: (sample: Sample) => number) => Math.max(0, ...samples.map(of));
  const [done = 0, errors = 0, faults = 0, missed = 0] = COUNT_NAMES.map((name) =>
    total((sample) => sample[name]),
  );
  return {
    from: samples.at(0)?.from ?? 0,
    to: samples.at(-1)?.to ?? 0,
    done,
    errors,
    faults,
    missed,
    wanted: samples.some(({ wanted }) => wanted !== undefined)
      ? total(({ wanted = 0 }) => wanted)
      : undefined,
    asked: sumOf(samples.map(({ asked }) => asked)),
    added: sumOf(samples.map(({ added }) => added)),
    achieved: sumOf(samples.map(({ achieved }) => achieved)),
    busy: total(({ busy, from, to }) => busy * (to - from)) / (total(({ from, to }) => to - from) || 1),
    cpuMs: total(({ cpuMs }) => cpuMs),
    backlog: highest(({ backlog }) => backlog),
    loopDelayMs: highest(({ loopDelayMs }) => loopDelayMs),
    memoryBytes: highest(({ memoryBytes }) => memoryBytes),
    peakPerSecond: highest(({ peakPerSecond }) => peakPerSecond),
    strain: joinStrains(samples.flatMap(({ strain }) => strain ?? [])),
  };
}

/** Merges neighbours, shortest first, until at most `most` are left. */
export function coarsened<S extends Span>(samples: S[], most: number, merge: (group: S[]) => S): S[] {
  let result = samples;
  for (let spanMs = 2500; result.length > most; spanMs *= 2) {
    const groups: S[][] = [];
    for (const sample of result) {
      const group = groups.at(-1);
      if (group?.[0] && sample.to - group[0].from <= spanMs) group.push(sample);
      else groups.push([sample]);
    }
    result = groups.flatMap((group) => (group.length > 1 ? [merge(group)] : group));
  }
  return result;
}
