import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../../base/errors.js';
import type { Stats } from '../../../../worker/spec.js';
import type { WorkerContext } from '../../../../worker/worker.js';
import type { Notify } from '../../config.js';
import type { ObjectEvent } from '../call.js';
import { type EventOrigin, eventMessage, isSubscribed } from './record.js';
import { RefusedError, type Target } from './targets.js';

const MAX_PENDING = 50_000;
const MAX_SENDERS = 16;
const RETRY_MS = { first: 100, longest: 5000 };

/** Delivers events at least once, without holding up the requests that caused them. */
export class Notifier {
  /** Why the last attempt failed, unless one has succeeded since. */
  trouble?: string;
  private readonly counts = { sent: 0, pending: 0, dropped: 0 };
  private readonly waiting: string[] = [];
  private readonly senders = new Set<Promise<void>>();
  private sequence = 0;

  constructor(
    private readonly notify: Notify,
    private readonly target: Target,
    private readonly context: Pick<WorkerContext, 'meter' | 'log' | 'signal'>,
  ) {}

  stats(): Stats {
    return { ...this.counts };
  }

  announce(event: ObjectEvent, origin: Omit<EventOrigin, 'sequence'>): void {
    if (!isSubscribed(this.notify, event)) return;
    if (this.counts.pending >= MAX_PENDING) {
      this.counts.dropped++;
      this.context.meter.missed();
      return;
    }
    // From the clock, so that it goes on growing after a restart.
    this.sequence = Math.max(this.sequence + 1, Date.now() * 1000);
    this.waiting.push(eventMessage(event, { ...origin, sequence: this.sequence }));
    if (++this.counts.pending > MAX_SENDERS) return;
    const sender = this.sendWaiting().finally(() => this.senders.delete(sender));
    this.senders.add(sender);
  }

  /** What is pending gets one more attempt. */
  async close(): Promise<void> {
    await Promise.all(this.senders);
    await this.target.close();
  }

  private async sendWaiting(): Promise<void> {
    for (let message = this.waiting.shift(); message !== undefined; message = this.waiting.shift()) {
      await this.deliver(message);
      this.counts.pending--;
    }
  }

  private async deliver(message: string): Promise<void> {
    for (let waitMs = RETRY_MS.first; ; waitMs = Math.min(RETRY_MS.longest, waitMs * 2)) {
      try {
        await this.target.send(message);
        this.counts.sent++;
        this.trouble = undefined;
        return;
      } catch (error) {
        this.note(`Cannot deliver an event. ${messageOf(error)}`);
        if (error instanceof RefusedError || this.context.signal.aborted) break;
      }
      await sleep(waitMs);
    }
    this.counts.dropped++;
    this.context.meter.error();
  }

  private note(trouble: string): void {
    if (trouble !== this.trouble) this.context.log.warn(trouble);
    this.trouble = trouble;
  }
}
