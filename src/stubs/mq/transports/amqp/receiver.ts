import rhea, { type Delivery as AmqpDelivery, type EventContext, type Receiver } from 'rhea';
import { messageOf } from '../../../../base/errors.js';
import { decodeAmqp } from '../../wire/amqp.js';
import { writeCorrelationId } from '../../wire/rest.js';
import type { Consumer, Message, Put, Wanted } from '../transport.js';
import { refusal, type Wire } from './wire.js';

/** Enough to keep the link busy. More would only move the backlog from the queue, where it shows, into a socket. */
const PREFETCH = 256;

type Listener = (message: Message, delivery: AmqpDelivery) => void;

const cannotGet = (queue: string, link: Receiver) => refusal(`Cannot get from ${queue}`, link.error);

function openReceiver(wire: Wire, queue: string, selector?: string): Promise<Receiver> {
  const filter = selector === undefined ? undefined : rhea.filter.selector(selector);
  const source = { address: queue, capabilities: ['queue'], filter };
  return wire.until((resolve, reject) => {
    const link = wire.session().open_receiver({ source, credit_window: 0, autoaccept: false });
    // A broker that refuses a link first opens it, with no source.
    link.on('receiver_open', () => link.source?.address && resolve(link));
    link.on('receiver_close', () => {
      link.close();
      link.session.close();
      reject(cannotGet(queue, link));
    });
  });
}

/** Bytes that are no message are rejected, which leaves them to the broker's own dead-lettering. */
function onMessage(link: Receiver, listener: Listener): void {
  link.on('message', ({ message: bytes, delivery }: EventContext) => {
    if (!delivery || !Buffer.isBuffer(bytes)) return;
    // rhea frees deliveries in order, so one delayed reply would close the session's window 2,048 requests later.
    // This flag only frees it: the broker hears nothing until it is accepted.
    Object.assign(delivery, { settled: true });
    let message: Message;
    try {
      message = decodeAmqp(bytes);
    } catch (error) {
      delivery.reject({ condition: 'amqp:decode-error', description: messageOf(error) });
      return link.add_credit(1);
    }
    listener(message, delivery);
  });
}

/** Gives the function that stops it. */
export async function consume(wire: Wire, put: Put, consumer: Consumer): Promise<() => void> {
  const link = await openReceiver(wire, consumer.queue);
  let { concurrency } = consumer;
  let [credit, held] = [0, 0];
  function grant(): void {
    const more = Math.min(PREFETCH, concurrency - held) - credit;
    if (more < Math.max(1, credit)) return;
    credit += more;
    link.add_credit(more);
  }
  link.on('receiver_close', () => wire.fail(cannotGet(consumer.queue, link)));
  onMessage(link, (message, delivery) => {
    credit--;
    held++;
    // What comes after the stop goes back to the queue when the connection closes.
    if (concurrency === 0) return;
    grant();
    async function commit(): Promise<void> {
      wire.assertOpen();
      delivery.accept();
      held--;
      grant();
    }
    consumer.receive({ message, put, putAtOnce: put, commit });
  });
  grant();
  return () => {
    concurrency = 0;
  };
}

export async function getOne(
  wire: Wire,
  queue: string,
  { waitMs = 0, correlationId }: Wanted,
): Promise<Message | undefined> {
  const id = correlationId && writeCorrelationId(correlationId, 3).replaceAll("'", "''");
  const link = await openReceiver(wire, queue, id && `JMSCorrelationID = '${id}'`);
  // Draining, unlike closing, cannot cross with a message that is on its way.
  const timer = setTimeout(() => link.drain_credit(), waitMs);
  try {
    return await wire.until((resolve, reject) => {
      link.on('receiver_drained', () => resolve(undefined));
      link.on('receiver_close', () => reject(cannotGet(queue, link)));
      onMessage(link, (message, delivery) => {
        delivery.accept();
        resolve(message);
      });
      link.add_credit(1);
    });
  } finally {
    clearTimeout(timer);
    link.close();
  }
}
