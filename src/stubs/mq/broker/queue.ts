import { formatBytes } from '../../../base/units.js';
import type { QueueDefinition } from '../config.js';
import { MqError, REASON } from '../wire/reasons.js';
import { Backlog } from './backlog.js';
import type { Store } from './store.js';
import { EVERYTHING, keysOf, type Selector, type StoredMessage } from './stored.js';

export interface Consumer {
  selector: Selector;
  wantsMore(): boolean;
  /** It now holds the message, until it calls `acknowledge`, `release` or `backOut`. */
  take(message: StoredMessage): void;
}

const BEFORE_ALL = -1;
const NO_KEY = '';

/** A message is reserved, then committed; it waits, is held by a consumer, and is acknowledged or comes back. */
export class Queue {
  readonly name: string;
  /** Told when a message starts to wait. */
  readonly browsers = new Set<() => void>();
  private readonly backlog = new Backlog();
  /** Consumers for which nothing waits, by their selector's key, and the longest idle first. */
  private readonly idle = new Map<string, Set<Consumer>>();
  private readonly counts = { depth: 0, put: 0, got: 0, expired: 0 };
  private deleted = false;

  constructor(
    readonly definition: QueueDefinition,
    private readonly store: Store,
    readonly temporary = false,
  ) {
    this.name = definition.name;
  }

  /** `depth` includes what is held or not yet committed. */
  counters() {
    this.dropExpired();
    return { ...this.counts };
  }

  checkSize(bodyBytes: number): void {
    const { maxMessageBytes } = this.definition;
    if (bodyBytes <= maxMessageBytes) return;
    const limit = formatBytes(maxMessageBytes);
    throw new MqError(
      REASON.MSG_TOO_BIG_FOR_Q,
      `${this.name} takes messages of up to ${limit}. Raise "maxMessageSize".`,
    );
  }

  checkRoom(): void {
    this.dropExpired();
    const { maxDepth } = this.definition;
    if (this.counts.depth < maxDepth) return;
    throw new MqError(
      REASON.Q_FULL,
      `${this.name} is full at a depth of ${maxDepth}. Read it, or raise "maxDepth".`,
    );
  }

  reserve(message: StoredMessage): void {
    this.counts.depth++;
    this.store.reserve(message);
  }

  commit(message: StoredMessage): void {
    this.counts.put++;
    if (!this.temporary) this.store.keep(this.name, message);
    this.release(message);
  }

  discard(message: StoredMessage): void {
    this.counts.depth--;
    this.store.forget(message);
  }

  acknowledge(message: StoredMessage): void {
    this.counts.got++;
    this.discard(message);
  }

  /** A failed attempt, which the next consumer will be told of. */
  backOut(message: StoredMessage): void {
    message.backoutCount++;
    this.store.noteBackout(message);
    this.release(message);
  }

  /** Offers the message, in the place that it had. */
  release(message: StoredMessage): void {
    if (this.deleted) this.discard(message);
    else if (message.expired) this.expire(message);
    else if (!this.handOver(message)) {
      this.backlog.add(message);
      for (const wake of this.browsers) wake();
    }
  }

  /** Gives the consumer what waits for it, and then what arrives, for as long as it wants more. */
  serve(consumer: Consumer): void {
    const key = consumer.selector.key ?? NO_KEY;
    if (this.idle.get(key)?.has(consumer)) return;
    for (let rank = BEFORE_ALL; consumer.wantsMore(); ) {
      const message = this.peek(consumer.selector, rank);
      if (!message) {
        this.idle.set(key, (this.idle.get(key) ?? new Set<Consumer>()).add(consumer));
        return;
      }
      rank = message.rank;
      this.backlog.remove(message);
      consumer.take(message);
    }
  }

  withdraw(consumer: Consumer): void {
    const key = consumer.selector.key ?? NO_KEY;
    const consumers = this.idle.get(key);
    if (consumers?.delete(consumer) && consumers.size === 0) this.idle.delete(key);
  }

  peek(selector: Selector, afterRank = BEFORE_ALL): StoredMessage | undefined {
    this.dropExpired();
    return this.backlog.first(selector, afterRank);
  }

  browse(selector: Selector, limit: number): StoredMessage[] {
    const found: StoredMessage[] = [];
    while (found.length < limit) {
      const message = this.peek(selector, found.at(-1)?.rank);
      if (!message) break;
      found.push(message);
    }
    return found;
  }

  /** Discards what waits. */
  clear(): void {
    for (const message of this.browse(EVERYTHING, Number.POSITIVE_INFINITY)) {
      this.backlog.remove(message);
      this.discard(message);
    }
  }

  delete(): void {
    this.deleted = true;
    this.clear();
  }

  dropExpired(): void {
    for (let message = this.backlog.firstExpired(); message; message = this.backlog.firstExpired()) {
      this.backlog.remove(message);
      this.expire(message);
    }
  }

  private handOver(message: StoredMessage): boolean {
    if (this.idle.size === 0) return false;
    for (const key of [...keysOf(message), NO_KEY]) {
      const consumers = this.idle.get(key);
      if (!consumers) continue;
      for (const consumer of consumers) {
        if (!consumer.wantsMore()) this.withdraw(consumer);
        else if (consumer.selector.matches(message)) {
          if (consumers.size > 1 && consumers.delete(consumer)) consumers.add(consumer);
          consumer.take(message);
          return true;
        }
      }
    }
    return false;
  }

  private expire(message: StoredMessage): void {
    this.counts.expired++;
    this.discard(message);
  }
}
