import type * as Amqp from 'amqplib';
import { z } from 'zod';
import { flag } from '../../../base/values.js';
import type { Declared } from '../../../manifest/syntax.js';
import { loadPeer } from '../../peer.js';
import type { Context } from '../../plugin.js';
import { urlWith } from '../../urls.js';
import { CONNECT_MS, cannotConnect } from '../connecting.js';
import type { Listener } from '../gather.js';

export const brokerKeys = {
  addrs: urlWith('amqp', 'amqps')
    .default('amqp://localhost:5672')
    .describe('The broker: amqp://HOST:PORT/VHOST.'),
  user: z.string().optional().describe('By default the one in addrs, or guest.'),
  password: z.string().default('').describe('Of that user.'),
  qName: z
    .string()
    .default('')
    .describe('The queue, which is declared. With an exchange it may be left out.'),
  durable: flag.default(false).describe('How the queue and the exchange are declared.'),
  exchange: z.string().default('').describe('Declared, and published to or bound to the queue.'),
  exchangeType: z.string().default('fanout').describe('By default fanout.'),
  routingKey: z.string().default('').describe('For the exchange.'),
};

export const outgoing = z.object({
  value: z.string().default(''),
  headers: z.record(z.string(), z.unknown()).optional(),
  persistent: flag.default(false),
  contentType: z.string().optional(),
  contentEncoding: z.string().optional(),
  replyTo: z.string().optional(),
  correlationId: z.string().optional(),
  messageId: z.string().optional(),
});

export type Outgoing = z.output<typeof outgoing>;
export type Delivery = Amqp.ConsumeMessage;
type Route = Declared<typeof brokerKeys>;

/** One channel, with the queue and exchange that a step names. */
export class Broker {
  private constructor(
    readonly channel: Amqp.ConfirmChannel,
    private readonly route: Route,
  ) {}

  static async open(route: Route, context: Context, lost: (error: Error) => void): Promise<Broker> {
    const { default: library } = await loadPeer<{ default: typeof Amqp }>('amqplib', context);
    const credentials = route.user ? library.credentials.plain(route.user, route.password) : undefined;
    const severed = new AbortController();
    context.defer(() => severed.abort());
    const options = {
      timeout: CONNECT_MS,
      noDelay: true,
      signal: severed.signal,
      ...(credentials && { credentials }),
    };
    const connection = await library
      .connect(route.addrs, options)
      .catch(cannotConnect('RabbitMQ', new URL(route.addrs).host));
    let isOpen = true;
    connection.on('error', lost).on('close', (error) => {
      isOpen = false;
      lost(error ?? new Error('RabbitMQ closed the connection.'));
    });
    context.defer(() => isOpen && !context.signal.aborted && connection.close());
    const channel = await connection.createConfirmChannel();
    return new Broker(channel.on('error', lost), route);
  }

  /** Resolves when the broker has taken them all. */
  async publish(messages: Outgoing[]): Promise<void> {
    const { exchange, routingKey, qName } = this.route;
    await (exchange ? this.declareExchange() : this.declareQueue());
    for (const message of messages) this.send(exchange, exchange ? routingKey : qName, message);
    await this.channel.waitForConfirms();
  }

  send(exchange: string, routingKey: string, { value, ...properties }: Outgoing): void {
    this.channel.publish(exchange, routingKey, Buffer.from(value), properties);
  }

  /** Gives the name of the queue, declared and bound. */
  async source(): Promise<string> {
    const { exchange, routingKey } = this.route;
    const queue = await this.declareQueue();
    if (exchange) {
      await this.declareExchange();
      await this.channel.bindQueue(queue, exchange, routingKey);
    }
    return queue;
  }

  consume(queue: string, { heard, failed }: Listener<Delivery>, options: Amqp.Options.Consume) {
    const receive = (delivery: Delivery | null) =>
      delivery ? heard(delivery) : failed(new Error(`The queue ${queue} was deleted.`));
    return this.channel.consume(queue, receive, options);
  }

  private async declareQueue(): Promise<string> {
    const { qName, durable } = this.route;
    // One that the broker names goes when the connection does.
    return (await this.channel.assertQueue(qName, qName ? { durable } : { durable: false, exclusive: true }))
      .queue;
  }

  private declareExchange() {
    const { exchange, exchangeType, durable } = this.route;
    // The broker's own exchanges may not be declared.
    return exchange.startsWith('amq.')
      ? this.channel.checkExchange(exchange)
      : this.channel.assertExchange(exchange, exchangeType, { durable });
  }
}
