import type { WorkerContext } from '../../../worker/worker.js';
import type { Tally } from './answerer.js';

const LOG_EVERY_MS = 1000;
const MESSAGE_CHARACTERS = 500;

/** The worker's meter, and its last error. Under load errors come by the thousand, so few are logged. */
export class Books implements Tally {
  lastError?: string;
  private loggedAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly context: Pick<WorkerContext, 'meter' | 'log'>) {}

  done(askedMs: number, addedMs: number): void {
    this.context.meter.done(askedMs, addedMs);
  }

  fault(): void {
    this.context.meter.fault();
  }

  error(message: string): void {
    this.context.meter.error();
    this.lastError = message.slice(0, MESSAGE_CHARACTERS);
    if (performance.now() - this.loggedAt < LOG_EVERY_MS) return;
    this.loggedAt = performance.now();
    this.context.log.warn(this.lastError);
  }
}
