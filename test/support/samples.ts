import { Histogram } from '../../src/worker/measure/histogram.js';
import { StrainWatch } from '../../src/worker/measure/strain.js';

export function distributionOf(times) {
  const histogram = new Histogram();
  for (const ms of times) histogram.record(ms);
  return histogram.take();
}

/** The sample for one second since the epoch, idle but for `figures`. */
export function second(index, figures = {}) {
  const counts = { done: 0, errors: 0, faults: 0, missed: 0, asked: [], added: [], achieved: [] };
  const use = {
    busy: 0,
    cpuMs: 0,
    backlog: 0,
    loopDelayMs: 0,
    memoryBytes: 1,
    peakPerSecond: figures.done ?? 0,
  };
  return { from: index * 1000, to: (index + 1) * 1000, ...counts, ...use, ...figures };
}

/** Consecutive seconds, judged as a worker would. */
export function judged(seconds) {
  const watch = new StrainWatch();
  return seconds
    .map((figures, index) => second(index, figures))
    .map((sample) => ({ ...sample, strain: watch.judge(sample) }));
}
