import { z } from 'zod';
import { choice } from '../../../base/values.js';
import type { Declared } from '../../../manifest/syntax.js';
import { type Context, defineSensor, defineStep, type Result } from '../../plugin.js';
import { textAndJson } from '../../steps/received.js';
import { seconds } from '../../suite/schema.js';
import { gather, messageLimit, NO_ERROR, WAIT_MS, withErrorAlias } from '../gather.js';
import { Broker, brokerKeys, type Delivery, type Outgoing, outgoing } from './broker.js';

const DIRECT_REPLY = 'amq.rabbitmq.reply-to';
const CONSUMER = 'stubctl';
const PROPERTIES = [
  'contentType',
  'contentEncoding',
  'correlationId',
  'replyTo',
  'messageId',
  'type',
  'priority',
  'deliveryMode',
  'expiration',
  'timestamp',
  'appId',
  'userId',
] as const;

const keys = {
  ...brokerKeys,
  clientType: choice(['publisher', 'subscriber', 'client', 'server']).describe(
    'publisher, subscriber, client (sends a request and waits for the reply) or server (answers requests).',
  ),
  messages: z
    .array(outgoing)
    .default([])
    .describe(
      'To send: value, headers, persistent, contentType, contentEncoding, replyTo, correlationId, messageId.',
    ),
  messageLimit,
  timeout: seconds.default(WAIT_MS).describe('How long to wait for messages. By default 5 seconds.'),
};

type Input = Declared<typeof keys>;

function described({ content, fields, properties }: Delivery): Result {
  return {
    ...textAndJson('body', content),
    headers: properties.headers ?? {},
    exchange: fields.exchange,
    routingkey: fields.routingKey,
    redelivered: fields.redelivered,
    ...Object.fromEntries(PROPERTIES.map((name) => [name.toLowerCase(), properties[name]])),
  };
}

function checkRoute({ qName, exchange }: Declared<typeof brokerKeys>): void {
  if (!qName && !exchange) throw new Error('Give "qName" or "exchange".');
}

const waiting = ({ messageLimit: limit, timeout }: Input) => ({ limit, waitMs: timeout || WAIT_MS });

function request(broker: Broker, input: Input, context: Context) {
  return gather<Delivery>(waiting(input), context, async (listener) => {
    await broker.consume(DIRECT_REPLY, listener, { noAck: true });
    await broker.publish(input.messages.map((message) => ({ ...message, replyTo: DIRECT_REPLY })));
  });
}

function reply(broker: Broker, { properties }: Delivery, replies: Outgoing[]): void {
  const { replyTo, correlationId, messageId = '' } = properties;
  if (!replyTo) return;
  for (const { headers, ...message } of replies)
    broker.send('', replyTo, {
      correlationId,
      ...message,
      headers: { ...headers, 'x-request-messageid': messageId },
    });
}

/** Nothing is acknowledged until the end, so the broker hands over no more than the limit. */
async function take(broker: Broker, input: Input, context: Context) {
  const replies = input.clientType === 'server' ? input.messages : [];
  const { channel } = broker;
  const taken = await gather<Delivery>(waiting(input), context, async ({ heard, failed }) => {
    const answer = (delivery: Delivery) => {
      reply(broker, delivery, replies);
      heard(delivery);
    };
    await channel.prefetch(input.messageLimit);
    await broker.consume(await broker.source(), { heard: answer, failed }, { consumerTag: CONSUMER });
  });
  await channel.cancel(CONSUMER);
  for (const delivery of taken.messages) channel.ack(delivery);
  await channel.close();
  return taken;
}

async function act(broker: Broker, input: Input, context: Context): Promise<Result> {
  if (input.clientType === 'publisher') return broker.publish(input.messages).then(() => ({}));
  const receive = input.clientType === 'client' ? request : take;
  const { messages: deliveries, err } = await receive(broker, input, context);
  const messages = deliveries.map(described);
  const each = (name: string) => messages.map((message) => message[name]);
  return { messages, body: each('body'), bodyjson: each('bodyjson'), headers: each('headers'), err };
}

export const rabbitmq = defineStep({
  name: 'rabbitmq',
  description: 'Publishes or receives RabbitMQ messages. Needs the package amqplib.',
  keys,
  results: ['body', 'bodyjson', 'headers', 'messages', 'error'],
  assertions: NO_ERROR,
  async run(input, context) {
    checkRoute(input);
    if (input.clientType !== 'subscriber' && input.messages.length === 0)
      throw new Error(`A ${input.clientType} needs "messages".`);
    const result = await new Promise<Result>((resolve, lost) => {
      const acting = Broker.open(input, context, lost).then((broker) => act(broker, input, context));
      acting.then(resolve, lost);
    });
    return withErrorAlias(result);
  },
});

export const rabbitmqSensor = defineSensor({
  name: 'rabbitmq',
  description:
    'Waits for a RabbitMQ message. From a named queue it takes all that it sees. Needs the package amqplib.',
  keys: brokerKeys,
  results: [
    'body',
    'bodyjson',
    'headers',
    'exchange',
    'routingkey',
    'redelivered',
    ...PROPERTIES.map((name) => name.toLowerCase()),
  ],
  async arm(input, context) {
    checkRoute(input);
    const broker = await Broker.open(input, context, context.failed);
    const heard = (delivery: Delivery) => context.heard(described(delivery));
    await broker.consume(await broker.source(), { heard, failed: context.failed }, { noAck: true });
  },
});
