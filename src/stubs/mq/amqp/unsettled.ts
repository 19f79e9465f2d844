import type { Typed } from 'rhea';
import type { Queue } from '../broker/queue.js';
import type { StoredMessage } from '../broker/stored.js';
import type { Link } from './link.js';
import { fieldsOf, isSet, nameOf, plus } from './protocol.js';
import type { Client } from './session.js';

interface Held {
  link: Link;
  queue: Queue;
  message: StoredMessage;
}

const OUTCOMES = new Set<unknown>(['accepted', 'rejected', 'released', 'modified']);

/** The messages that a session has delivered, and whose fate the client has not yet told. */
export class Unsettled {
  private readonly held = new Map<number, Held>();

  constructor(private readonly client: Client) {}

  add(id: number, held: Held): void {
    this.held.set(id, held);
  }

  /** Applies a disposition, and says whether it was final. Settling with no outcome is accepting. */
  settle(first: number, last: number, settled: boolean, state: Typed | undefined): boolean {
    const transactional = nameOf(state) === 'transactional-state';
    const [transactionId, outcome] = transactional ? fieldsOf(state) : [undefined, state];
    if (!settled && !OUTCOMES.has(nameOf(outcome))) return false;
    for (const id of this.idsWithin(first, last)) {
      const held = this.held.get(id);
      if (!held) continue;
      const transaction = transactionId && this.client.transactions.find(transactionId);
      this.held.delete(id);
      if (transaction)
        transaction.add(
          () => this.apply(held, outcome),
          () => held.queue.backOut(held.message),
        );
      else this.apply(held, outcome);
    }
    return true;
  }

  /**
   * Before an orderly close, JMS fails what its application saw and says nothing of what it only prefetched.
   * After any other end nobody knows which is which, so each counts as a failed attempt.
   */
  giveBack(link: Link, orderly: boolean): void {
    for (const [id, { queue, message, link: holder }] of this.held) {
      if (holder !== link) continue;
      this.held.delete(id);
      if (orderly) queue.release(message);
      else queue.backOut(message);
    }
  }

  /** A range may be far wider than what is held. */
  private idsWithin(first: number, last: number): number[] {
    const span = (last - first) >>> 0;
    if (span < this.held.size) return Array.from({ length: span + 1 }, (_, offset) => plus(first, offset));
    return [...this.held.keys()].filter((id) => (id - first) >>> 0 <= span);
  }

  private apply({ queue, message }: Held, outcome: Typed | undefined): void {
    const name = nameOf(outcome);
    const [failed, undeliverable] = name === 'modified' ? fieldsOf(outcome) : [];
    if (name === 'rejected' || isSet(undeliverable)) this.client.manager.deadLetter(queue, message);
    else if (isSet(failed)) queue.backOut(message);
    else if (name === 'released' || name === 'modified') queue.release(message);
    else queue.acknowledge(message);
  }
}
