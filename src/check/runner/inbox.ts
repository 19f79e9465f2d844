import { EventEmitter, once } from 'node:events';
import type { Result } from '../plugin.js';

const MOST_KEPT = 10_000;
const POLL_MS = 100;
const LAST_LOOK_MS = 30_000;

/** What a sensor has heard. It is judged after the steps, whose variables its assertions may name. */
export class Inbox {
  private readonly arrivals = new EventEmitter();
  private readonly waiting: Result[] = [];
  private broken?: { error: unknown };
  private look?: (isLast: boolean) => unknown;
  private looking: Promise<unknown> = Promise.resolve();

  /** `armed` aborts when the sensor is disarmed. */
  constructor(private readonly armed: AbortSignal) {}

  readonly poll = (look: (isLast: boolean) => unknown): void => {
    this.look = look;
    setTimeout(() => this.armed.aborted || this.lookOnce(false).then(() => this.poll(look)), POLL_MS);
  };

  readonly heard = (result: Result): void => {
    if (this.waiting.length < MOST_KEPT) this.waiting.push(result);
    else this.failed(new Error('More than 10,000 messages came before the steps ended.'));
    this.arrivals.emit('change');
  };

  readonly failed = (error: unknown): void => {
    this.broken ??= { error };
    this.arrivals.emit('change');
  };

  async *within(timeoutMs: number): AsyncGenerator<Result> {
    let left = Number.POSITIVE_INFINITY;
    const expire = async () => {
      timer = setTimeout(
        this.failed,
        LAST_LOOK_MS,
        new Error('What the sensor watches gave no answer for 30s.'),
      );
      await this.lookOnce(true);
      clearTimeout(timer);
      left = this.waiting.length;
      this.arrivals.emit('change');
    };
    let timer = setTimeout(expire, timeoutMs);
    try {
      while (left > 0 || this.broken) {
        const next = this.waiting.shift();
        if (next) left--;
        if (next) yield next;
        else if (this.broken) throw this.broken.error;
        else await once(this.arrivals, 'change', { signal: this.armed });
      }
    } finally {
      clearTimeout(timer);
    }
  }

  private lookOnce(isLast: boolean): Promise<unknown> {
    this.looking = this.looking.then(() => this.look?.(isLast)).catch(this.failed);
    return this.looking;
  }
}
