import type { Capacity } from '../config.js';
import { messageReply, type Reply } from '../server/reply.js';

/** A capacity limit: so many requests at once or in a second, and so many more that wait their turn. */
export class Gate {
  readonly refusal: Reply;
  private readonly concurrent: number;
  private readonly waiting: (() => void)[] = [];
  private inside = 0;
  private tokens: number;
  private filledAt = performance.now();
  private timer?: NodeJS.Timeout;
  private admitting = false;

  constructor(private readonly capacity: Capacity) {
    this.refusal = messageReply(capacity.status, 'The stub is at its capacity.', [['Retry-After', '1']]);
    this.concurrent = capacity.concurrent ?? Number.POSITIVE_INFINITY;
    this.tokens = this.burst;
  }

  get full(): boolean {
    return this.waiting.length >= this.capacity.queue && !(this.waiting.length === 0 && this.open);
  }

  /** `serve` runs now or when its turn comes, and must be followed by one `leave`. */
  enter(serve: () => void): void {
    this.waiting.push(serve);
    this.admit();
  }

  leave(): void {
    this.inside--;
    this.admit();
  }

  private get burst(): number {
    return Math.max(1, this.capacity.perSecond ?? Number.POSITIVE_INFINITY);
  }

  private get open(): boolean {
    const { perSecond } = this.capacity;
    if (perSecond !== undefined) {
      const now = performance.now();
      this.tokens = Math.min(this.burst, this.tokens + ((now - this.filledAt) * perSecond) / 1000);
      this.filledAt = now;
    }
    return this.inside < this.concurrent && this.tokens >= 1;
  }

  private admit(): void {
    // A request that is answered at once leaves from within this loop.
    if (this.admitting) return;
    this.admitting = true;
    while (this.waiting.length > 0 && this.open) {
      this.inside++;
      this.tokens--;
      this.waiting.shift()?.();
    }
    this.admitting = false;
    if (this.waiting.length > 0 && this.tokens < 1) this.awaitToken();
  }

  private awaitToken(): void {
    const waitMs = ((1 - this.tokens) * 1000) / (this.capacity.perSecond ?? 1);
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      this.admit();
    }, Math.ceil(waitMs));
  }
}
