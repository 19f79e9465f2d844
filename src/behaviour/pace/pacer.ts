import { join } from 'node:path';
import { messageOf } from '../../base/errors.js';
import type { Replica } from '../../worker/replica.js';
import type { WorkerContext } from '../../worker/worker.js';
import { createRandom } from '../random.js';
import { Checkpoint } from './checkpoint.js';
import { type Pace, paceFor } from './pace.js';
import { compileGaps, Schedule } from './schedule.js';

/** A send that begins this long after its time counts as late. A run outlasts its duration by no more. */
const LATE_MS = 1000;
const LONGEST_SLEEP_MS = 60_000;
const WARN_EVERY_MS = 5000;

/**
 * Indexes go up from 0 with no gaps, and replicas take them in turn. One that a crash or a stop cut short is sent
 * again by the same run.
 */
export type Send = (index: number) => Promise<void>;

export type PacerContext = Pick<
  WorkerContext,
  'instance' | 'seed' | 'replica' | 'dataDir' | 'meter' | 'log' | 'finish'
>;

/** All that a run needs to go on after a crash. */
interface Progress {
  startedAt: number;
  /** Of the next send. See `Schedule`. */
  position: number;
  begun: number;
  unfinished: number[];
  tunedPerMinute?: number;
  counts: { sent: number; failed: number; missed: number; late: number };
}

/** Each replica begins a little later than the one before, so that together they send as one stream would. */
function newProgress({ index, count }: Replica): Progress {
  const counts = { sent: 0, failed: 0, missed: 0, late: 0 };
  return { startedAt: Date.now(), position: index / count, begun: 0, unfinished: [], counts };
}

/** Calls `send` by the clock, from the moment that it is made. The backlog is worked out, and takes no memory. */
export class Pacer {
  private readonly pace: Pace;
  private readonly checkpoint: Checkpoint<Progress>;
  private readonly progress: Progress;
  private readonly originMs: number;
  private readonly nextGap: () => number;
  private readonly sending = new Set<Promise<void>>();
  private schedule: Schedule;
  private timer?: NodeJS.Timeout;
  private state: 'running' | 'finished' | 'stopped' = 'running';
  private lastError?: string;
  private warnedAtMs = -WARN_EVERY_MS;

  constructor(
    whole: Pace,
    private readonly context: PacerContext,
    private readonly send: Send,
  ) {
    const { replica } = context;
    this.pace = paceFor(whole, replica);
    this.checkpoint = new Checkpoint(join(context.dataDir, 'runs', `${context.instance}.pace.json`));
    this.progress = this.checkpoint.found ?? newProgress(replica);
    const { startedAt, begun, unfinished, tunedPerMinute } = this.progress;
    this.originMs = performance.now() - Math.max(0, Date.now() - startedAt);
    this.schedule = this.scheduleAt(tunedPerMinute);
    this.nextGap = compileGaps(whole.arrival, createRandom(context.seed, 'arrival', this.overall(begun)));
    context.meter.gauges = { backlog: () => this.backlog, askedPerSecond: () => this.perMinute / 60 };
    for (const index of unfinished) this.begin(index, 0);
    this.advance();
  }

  stats() {
    const { backlog, lastError } = this;
    const perMinute = Number(this.perMinute.toFixed(2));
    return { ...this.progress.counts, inFlight: this.sending.size, backlog, perMinute, lastError };
  }

  /** Resolves when the sends that are now under way have ended, well or not. */
  async settled(): Promise<void> {
    await Promise.all(this.sending);
  }

  /** Holds this rate in place of the planned one, or with none goes back to that. The backlog counts as missed. */
  tune(wholePerMinute: number | undefined): void {
    const perMinute = wholePerMinute && wholePerMinute / this.context.replica.count;
    const planned = this.pace.stages.length === 0 && perMinute === this.pace.perMinute;
    const wanted = planned ? undefined : perMinute;
    if (wanted === this.progress.tunedPerMinute) return;
    this.advance();
    const { nowMs, progress } = this;
    this.miss(this.backlog);
    const untilNext = Math.max(0, progress.position - this.schedule.volumeAt(nowMs));
    this.schedule = this.scheduleAt(wanted);
    progress.tunedPerMinute = wanted;
    progress.position = this.schedule.volumeAt(nowMs) + untilNext;
    this.advance();
  }

  /** Begins nothing more, and waits for what is under way. */
  async stop(): Promise<void> {
    this.state = 'stopped';
    clearTimeout(this.timer);
    await this.settled();
    this.checkpoint.close();
  }

  private get nowMs(): number {
    return performance.now() - this.originMs;
  }

  private get remaining(): number {
    return (this.pace.count ?? Number.POSITIVE_INFINITY) - this.progress.begun;
  }

  private get backlog(): number {
    return Math.min(this.remaining, this.schedule.dueBefore(this.nowMs, this.progress.position));
  }

  private get perMinute(): number {
    return this.state === 'running' ? this.schedule.perMinuteAt(this.nowMs) : 0;
  }

  /** The index in the whole stream of this replica's own `index`. */
  private overall(index: number): number {
    const { replica } = this.context;
    return index * replica.count + replica.index;
  }

  private scheduleAt(perMinute: number | undefined): Schedule {
    return new Schedule(perMinute === undefined ? this.pace : { ...this.pace, stages: [], perMinute });
  }

  private advance(): void {
    if (this.state !== 'running') return;
    const { nowMs, progress, schedule } = this;
    this.miss(this.overdue(nowMs));
    const due: [index: number, lateMs: number][] = [];
    while (this.remaining > 0 && progress.unfinished.length < this.pace.concurrency) {
      const lateMs = nowMs - schedule.timeOf(progress.position);
      if (lateMs < 0) break;
      due.push([progress.begun, lateMs]);
      progress.unfinished.push(progress.begun++);
      progress.position += this.nextGap();
    }
    // Before any of them is sent, or a crash could give its index to another.
    this.checkpoint.save(progress);
    for (const [index, lateMs] of due) this.begin(index, lateMs);
    this.wait(nowMs);
  }

  private overdue(nowMs: number): number {
    const { schedule, progress } = this;
    if (nowMs >= schedule.endMs + LATE_MS) return this.backlog;
    // All the rest of a count is due, so giving one up would only put another in its place.
    if (this.backlog === this.remaining) return 0;
    return schedule.dueBefore(nowMs - this.pace.catchUpMs, progress.position);
  }

  private wait(nowMs: number): void {
    clearTimeout(this.timer);
    const nextMs = this.schedule.timeOf(this.progress.position);
    if (this.remaining === 0 || (nowMs >= this.schedule.endMs && nextMs > nowMs)) {
      if (this.sending.size > 0) return;
      this.state = 'finished';
      this.context.finish();
      return;
    }
    // With every slot taken the end of a send wakes us, and the timer only keeps `missed` up to date.
    const sleepMs = nextMs <= nowMs ? LATE_MS : Math.min(nextMs, this.schedule.endMs) - nowMs;
    this.timer = setTimeout(() => this.advance(), Math.min(LONGEST_SLEEP_MS, Math.ceil(sleepMs)));
  }

  private begin(index: number, lateMs: number): void {
    if (lateMs > LATE_MS) this.progress.counts.late++;
    const sending = this.attempt(index, lateMs).then((over) => {
      const { progress } = this;
      this.sending.delete(sending);
      if (over) progress.unfinished = progress.unfinished.filter((other) => other !== index);
      if (this.state === 'stopped') this.checkpoint.save(progress);
      this.advance();
    });
    this.sending.add(sending);
  }

  /** Gives false if the stop cut it short. */
  private async attempt(index: number, lateMs: number): Promise<boolean> {
    try {
      await this.send(this.overall(index));
      this.progress.counts.sent++;
      this.context.meter.done(0, lateMs);
    } catch (error) {
      if (this.state === 'stopped') return false;
      this.progress.counts.failed++;
      this.context.meter.error();
      this.lastError = messageOf(error);
      this.warn(`A send failed: ${this.lastError}`);
    }
    return true;
  }

  private miss(count: number): void {
    if (count === 0) return;
    this.progress.position += count;
    this.progress.counts.missed += count;
    this.context.meter.missed(count);
    this.warn('Sends were missed. Lower the rate, or raise "concurrency" or "catchUp".');
  }

  private warn(message: string): void {
    if (this.nowMs < this.warnedAtMs + WARN_EVERY_MS) return;
    this.warnedAtMs = this.nowMs;
    this.context.log.warn(this.progress.counts, message);
  }
}
