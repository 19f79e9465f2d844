import type { Peer } from '../../../../worker/spec.js';
import type { Connect, Consumer, Put, Transport, Wanted } from '../transport.js';
import { consume, getOne } from './receiver.js';
import { QueueSender } from './sender.js';
import { Wire } from './wire.js';

/** Some applications make a temporary reply queue for every request. */
const MOST_IDLE_SENDERS = 256;

class AmqpConnection implements Transport {
  private readonly senders = new Map<string, QueueSender>();
  private readonly stops: (() => void)[] = [];

  constructor(private readonly wire: Wire) {}

  readonly put: Put = async ({ queue }, message) => {
    this.wire.assertOpen();
    await this.senderTo(queue).put(message);
  };

  get(queue: string, wanted: Wanted = {}) {
    return getOne(this.wire, queue, wanted);
  }

  async consume(consumer: Consumer): Promise<void> {
    this.stops.push(await consume(this.wire, this.put, consumer));
  }

  async stopConsuming(): Promise<void> {
    for (const stop of this.stops) stop();
  }

  close(): Promise<void> {
    return this.wire.close();
  }

  private senderTo(queue: string): QueueSender {
    const known = this.senders.get(queue);
    if (known && !known.closed) return known;
    if (this.senders.size >= MOST_IDLE_SENDERS) this.closeOldest();
    const sender = new QueueSender(this.wire, queue);
    this.senders.set(queue, sender);
    return sender;
  }

  private closeOldest(): void {
    for (const [queue, sender] of this.senders) {
      if (this.senders.size < MOST_IDLE_SENDERS) return;
      if (!sender.idle && !sender.closed) continue;
      sender.close();
      this.senders.delete(queue);
    }
  }
}

export function amqpConnector(peer: Peer): Connect {
  return async (lost) => {
    const wire = new Wire(peer, lost);
    await wire.opened();
    return new AmqpConnection(wire);
  };
}
