import type { Delivery, EventContext, Sender } from 'rhea';
import { encodeAmqp } from '../../wire/amqp.js';
import type { Message } from '../transport.js';
import { refusal, type Wire } from './wire.js';

interface Sending {
  bytes: Buffer;
  resolve(): void;
  reject(error: Error): void;
}

/** The link to one queue. */
export class QueueSender {
  private readonly link: Sender;
  private readonly unsent: Sending[] = [];
  private readonly unsettled = new Map<Delivery | undefined, Sending>();
  closed = false;

  constructor(
    private readonly wire: Wire,
    private readonly queue: string,
  ) {
    // Without the capability, IBM MQ and Artemis take an address for a topic.
    this.link = wire.session().open_sender({ target: { address: queue, capabilities: ['queue'] } });
    this.link.on('sendable', () => this.flush());
    this.link.on('accepted', ({ delivery }: EventContext) => this.settled(delivery)?.resolve());
    for (const outcome of ['rejected', 'released', 'settled']) {
      this.link.on(outcome, ({ delivery }: EventContext) => {
        this.settled(delivery)?.reject(this.refused(delivery?.remote_state?.error));
      });
    }
    this.link.on('sender_close', () => this.close());
  }

  get idle(): boolean {
    return this.unsent.length + this.unsettled.size === 0;
  }

  put(message: Message): Promise<void> {
    const bytes = encodeAmqp(message);
    return this.wire.until((resolve, reject) => {
      this.unsent.push({ bytes, resolve, reject });
      this.flush();
    });
  }

  close(): void {
    if (this.closed) return;
    this.closed = true;
    for (const { reject } of [...this.unsent, ...this.unsettled.values()])
      reject(this.refused(this.link.error));
    this.link.close();
    this.link.session.close();
  }

  private flush(): void {
    while (this.link.sendable()) {
      const sending = this.unsent.shift();
      if (!sending) return;
      this.unsettled.set(this.link.send(sending.bytes, undefined, 0), sending);
    }
  }

  private settled(delivery: Delivery | undefined): Sending | undefined {
    const sending = this.unsettled.get(delivery);
    this.unsettled.delete(delivery);
    return sending;
  }

  private refused(error: unknown): Error {
    return refusal(`Cannot put on ${this.queue}`, error);
  }
}
