import type { Consumer, Queue } from '../broker/queue.js';
import type { Selector, StoredMessage } from '../broker/stored.js';
import { types } from '../wire/amqp-values.js';
import type { Flow, Link } from './link.js';
import { boolean, composite, plus, uint } from './protocol.js';
import type { Session } from './session.js';

export interface Subscription {
  queue: Queue;
  selector: Selector;
  /** It looks at messages and leaves them on the queue. */
  browsing: boolean;
  /** The client asked for messages that need no acknowledgement. */
  presettled: boolean;
  /** The queue was made for this link, and ends with it. */
  ownsQueue: boolean;
}

/** A link on which the client receives. */
export class OutgoingLink implements Link, Consumer {
  readonly selector: Selector;
  private credit = 0;
  private deliveryCount = 0;
  private draining = false;
  private stopped = false;
  private browsedRank?: number;
  /** The rest of a message that the session's window cut off. */
  private unsent?: { id: number; bytes: Buffer };

  constructor(
    private readonly session: Session,
    private readonly handle: number,
    readonly subscription: Subscription,
  ) {
    this.selector = subscription.selector;
  }

  start(): void {
    if (this.subscription.browsing) this.subscription.queue.browsers.add(this.resume);
  }

  onFlow({ deliveryCount = 0, credit, drain, echo }: Flow): void {
    if (credit !== undefined) this.credit = Math.max(0, credit - ((this.deliveryCount - deliveryCount) | 0));
    this.draining = drain;
    this.resume();
    if (echo) this.session.sendFlow([this.handle, this.deliveryCount, this.credit]);
  }

  readonly resume = (): void => {
    if (this.stopped) return;
    this.sendFrames();
    if (this.subscription.browsing) this.browse();
    else this.subscription.queue.serve(this);
    // With credit left that it cannot use yet, a link may still have messages to give.
    if (this.draining && !this.unsent && (this.credit === 0 || this.wantsMore())) this.finishDrain();
  };

  wantsMore(): boolean {
    return this.credit > 0 && !this.unsent && this.session.canTransfer();
  }

  take(message: StoredMessage): void {
    const { queue, browsing, presettled } = this.subscription;
    const id = this.session.nextDeliveryId();
    this.credit--;
    this.deliveryCount = plus(this.deliveryCount, 1);
    this.unsent = { id, bytes: message.forDelivery() };
    this.sendFrames();
    if (browsing) return;
    if (presettled) queue.acknowledge(message);
    else this.session.unsettled.add(id, { link: this, queue, message });
  }

  stop(): void {
    this.stopped = true;
    this.subscription.queue.withdraw(this);
    this.subscription.queue.browsers.delete(this.resume);
  }

  close(orderly: boolean): void {
    const { queue, ownsQueue } = this.subscription;
    if (ownsQueue) this.session.client.manager.deleteTemporary(queue);
    this.session.unsettled.giveBack(this, orderly);
  }

  private browse(): void {
    while (this.wantsMore()) {
      const message = this.subscription.queue.peek(this.selector, this.browsedRank);
      if (!message) return;
      this.browsedRank = message.rank;
      this.take(message);
    }
  }

  private finishDrain(): void {
    this.deliveryCount = plus(this.deliveryCount, this.credit);
    this.credit = 0;
    this.draining = false;
    this.session.sendFlow([this.handle, this.deliveryCount, 0], true);
  }

  private sendFrames(): void {
    const { maxPayloadBytes } = this.session.client;
    const settled = this.subscription.presettled || this.subscription.browsing;
    while (this.unsent && this.session.hasWindow()) {
      const { id, bytes } = this.unsent;
      const more = bytes.length > maxPayloadBytes;
      const tag = types.wrap_binary(Buffer.from(id.toString(36)));
      const fields = [uint(this.handle), uint(id), tag, uint(0), boolean(settled), boolean(more)];
      this.session.sendTransfer(composite('transfer', fields), bytes.subarray(0, maxPayloadBytes));
      this.unsent = more ? { id, bytes: bytes.subarray(maxPayloadBytes) } : undefined;
    }
  }
}
