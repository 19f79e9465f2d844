import type { Logger } from 'pino';
import type { Meter } from '../../../worker/meter.js';

const LOG_EVERY_MS = 1000;
const MESSAGE_CHARACTERS = 500;

/** A process's meter, log and last error. */
export class Books {
  lastError?: string;
  private loggedAt = Number.NEGATIVE_INFINITY;

  constructor(
    readonly meter: Meter,
    readonly log: Logger,
  ) {}

  /** Under load errors come by the thousand, so few are logged. */
  error(message: string): void {
    this.meter.error();
    this.lastError = message.slice(0, MESSAGE_CHARACTERS);
    if (performance.now() - this.loggedAt < LOG_EVERY_MS) return;
    this.loggedAt = performance.now();
    this.log.warn(this.lastError);
  }
}
