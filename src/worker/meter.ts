import { performance } from 'node:perf_hooks';
import { type Distribution, Histogram } from './measure/histogram.js';

export interface Gauges {
  /** Work that has arrived or is due and has not begun. Waiting out a delay that was asked for is not backlog. */
  backlog?(): number;
  /** For a stub that makes traffic: the rate that it should have now. */
  askedPerSecond?(): number;
}

export interface Counts {
  done: number;
  errors: number;
  faults: number;
  missed: number;
}

/** What a meter saw over some time. Plain JSON. */
export interface Reading extends Counts {
  asked: Distribution;
  added: Distribution;
  /** Of `asked` plus `added`, for each piece of work. */
  achieved: Distribution;
  /** The share of the time that the busiest thread's event loop was at work. */
  busy: number;
}

export const COUNT_NAMES = ['done', 'errors', 'faults', 'missed'] as const;

/** Only so that a benchmark can tell what measuring costs. */
export const MEASURING = !process.env.STUBCTL_UNMEASURED;

/** How well a stub keeps up, in terms that all kinds share. Cheap enough to call for every request. */
export class Meter {
  /** Since the worker started. */
  readonly counts: Counts = { done: 0, errors: 0, faults: 0, missed: 0 };
  gauges: Gauges = {};

  private readonly asked = new Histogram();
  private readonly added = new Histogram();
  private readonly achieved = new Histogram();
  private taken = { ...this.counts };
  private loop = performance.eventLoopUtilization();
  private busiestOther = 0;

  /** One request, message or upload is over: the delay that was asked for, and the time that we added to it. */
  done(askedMs: number, addedMs: number): void {
    this.counts.done++;
    if (!MEASURING) return;
    this.asked.record(askedMs);
    this.added.record(addedMs);
    this.achieved.record(askedMs + addedMs);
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

  /** What happened since the last call. A worker's main meter is read by its recorder alone. */
  take(): Reading {
    const counts = { ...this.counts };
    for (const name of COUNT_NAMES) counts[name] -= this.taken[name];
    const loop = performance.eventLoopUtilization();
    const busy = Math.max(
      performance.eventLoopUtilization(loop, this.loop).utilization || 0,
      this.busiestOther,
    );
    this.taken = { ...this.counts };
    this.loop = loop;
    this.busiestOther = 0;
    return {
      ...counts,
      busy,
      asked: this.asked.take(),
      added: this.added.take(),
      achieved: this.achieved.take(),
    };
  }

  /** Takes in what the meter of another thread or process gave, which it should at least twice a second. */
  absorb(reading: Reading): void {
    for (const name of COUNT_NAMES) this.counts[name] += reading[name];
    this.asked.add(reading.asked);
    this.added.add(reading.added);
    this.achieved.add(reading.achieved);
    this.busiestOther = Math.max(this.busiestOther, reading.busy);
  }
}
