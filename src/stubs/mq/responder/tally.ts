import type { Logger } from 'pino';
import type { MqError } from '../wire/reasons.js';

const WARN_EVERY_MS = 5000;

/** What became of the requests, for `status` and the log. */
export class Tally {
  readonly counts = {
    received: 0,
    replied: 0,
    unmatched: 0,
    poison: 0,
    deadLettered: 0,
    discarded: 0,
    undeliverable: 0,
  };
  lastError?: string;
  private readonly warnedAtMs = new Map<number, number>();

  constructor(private readonly log: Logger) {}

  /** Each reason is logged now and then, since under load every request may have it. */
  note({ reason, message }: MqError, outcome: string): void {
    const nowMs = performance.now();
    this.lastError = `${outcome} ${message}`;
    if (nowMs < (this.warnedAtMs.get(reason) ?? -WARN_EVERY_MS) + WARN_EVERY_MS) return;
    this.warnedAtMs.set(reason, nowMs);
    this.log.warn(this.lastError);
  }
}
