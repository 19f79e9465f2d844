import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { messageOf, UsageError } from '../../../base/errors.js';
import { bundleFile } from '../../../base/package.js';
import { formatDuration } from '../../../base/units.js';
import type { Outcome } from './serve.js';

export interface PoolOptions {
  /** The `NAME.entry` that calls `serveJobs`. */
  entry: string;
  threads: number;
  /** A job that takes longer is stopped, with its thread. */
  timeoutMs: number;
  /** The subject of the sentence "... ran for longer than". */
  subject: string;
}

/** A job that needs more fails alone. */
const HEAP_MB = 1024;
const IDLE_MS = 30_000;
/** A job waits for at most so many times its time limit. */
const PATIENCE = 5;

interface Waiting {
  lane: string;
  start(): void;
}

/** Runs what may be slow, or may never end, away from the thread that serves. */
export class ThreadPool<Job> {
  private readonly idle = new Map<Worker, NodeJS.Timeout>();
  private readonly busyLanes = new Set<string>();
  private readonly waiting = new Set<Waiting>();

  constructor(private readonly options: PoolOptions) {}

  /** The jobs of a lane run one at a time, so that one bad script holds one thread. */
  async run(job: Job, lane: string): Promise<unknown> {
    await this.turn(lane);
    try {
      const outcome = await this.ask(await this.thread(), job);
      if ('value' in outcome) return outcome.value;
      throw outcome.usage ? new UsageError(outcome.message) : new Error(outcome.message);
    } finally {
      this.busyLanes.delete(lane);
      this.startNext();
    }
  }

  private turn(lane: string): Promise<void> {
    return new Promise((resolve, reject) => {
      const waitMs = this.options.timeoutMs * PATIENCE;
      const timer = setTimeout(() => {
        this.waiting.delete(waiting);
        reject(
          new Error(`${this.options.subject} waited ${formatDuration(waitMs)} for its turn, and gave up.`),
        );
      }, waitMs);
      function start(): void {
        clearTimeout(timer);
        resolve();
      }
      const waiting = { lane, start };
      this.waiting.add(waiting);
      this.startNext();
    });
  }

  private startNext(): void {
    if (this.busyLanes.size >= this.options.threads) return;
    for (const waiting of this.waiting) {
      if (this.busyLanes.has(waiting.lane)) continue;
      this.waiting.delete(waiting);
      this.busyLanes.add(waiting.lane);
      waiting.start();
      return;
    }
  }

  private async thread(): Promise<Worker> {
    for (const [thread, timer] of this.idle) {
      clearTimeout(timer);
      this.idle.delete(thread);
      thread.ref();
      return thread;
    }
    const thread = new Worker(bundleFile(this.options.entry), {
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
    });
    await once(thread, 'message');
    return thread;
  }

  private async ask(thread: Worker, job: Job): Promise<Outcome> {
    const { timeoutMs, subject } = this.options;
    const overrun = new AbortController();
    const timer = setTimeout(() => overrun.abort(), timeoutMs);
    try {
      thread.postMessage(job);
      const [outcome] = await once(thread, 'message', { signal: overrun.signal });
      this.rest(thread);
      return outcome;
    } catch (error) {
      thread.terminate();
      const reason = overrun.signal.aborted
        ? `ran for longer than the limit of ${formatDuration(timeoutMs)}.`
        : `failed: ${messageOf(error)}`;
      return { message: `${subject} ${reason}`, usage: overrun.signal.aborted };
    } finally {
      clearTimeout(timer);
    }
  }

  private rest(thread: Worker): void {
    const timer = setTimeout(() => {
      this.idle.delete(thread);
      thread.terminate();
    }, IDLE_MS);
    this.idle.set(thread, timer.unref());
    thread.unref();
  }
}
