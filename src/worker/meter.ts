import { createHistogram } from 'node:perf_hooks';

export interface Gauges {
  /** Work that has arrived or is due and has not begun. Waiting out a delay that was asked for is not backlog. */
  backlog?(): number;
  /** For a stub that makes traffic: the rate that it should have now. */
  askedPerSecond?(): number;
}

const microseconds = (ms: number) => Math.max(1, Math.round(ms * 1000));

/** How well a stub keeps up, in terms that all kinds share. Cheap enough to call for every request. */
export class Meter {
  readonly counts = { done: 0, errors: 0, faults: 0, missed: 0 };
  readonly askedMicros = createHistogram();
  readonly addedMicros = createHistogram();
  gauges: Gauges = {};

  /** One request, message or upload is over: the delay that was asked for, and the time that we added to it. */
  done(askedMs: number, addedMs: number): void {
    this.counts.done++;
    if (askedMs > 0) this.askedMicros.record(microseconds(askedMs));
    this.addedMicros.record(microseconds(addedMs));
  }

  /** Something failed that was not asked to. */
  error(): void {
    this.counts.errors++;
  }

  /** A fault was injected, as asked. */
  fault(): void {
    this.counts.faults++;
  }

  /** Work was due and was given up, for want of capacity. */
  missed(count = 1): void {
    this.counts.missed += count;
  }
}
