import type * as Mqtt from 'mqtt';
import { z } from 'zod';
import { parseDurationMs, parseNumber } from '../../base/units.js';
import { choice, flag, scalar } from '../../base/values.js';
import type { Declared } from '../../manifest/syntax.js';
import { jsonIn } from '../json.js';
import { loadPeer } from '../peer.js';
import { type Context, defineSensor, defineStep, type Result } from '../plugin.js';
import { textAndJson } from '../steps/received.js';
import { loginIn, urlWith } from '../urls.js';
import { cannotConnect, explaining } from './connecting.js';
import {
  errAsResult,
  gather,
  type Listener,
  messageLimit,
  NO_ERROR,
  WAIT_MS,
  withErrorAlias,
} from './gather.js';

const qos = scalar('0, 1 or 2', (typed) =>
  ([0, 1, 2] as const).find((level) => level === parseNumber(typed)),
).default(0);
const milliseconds = scalar('milliseconds, or a duration such as 2s', (typed) => {
  const ms = parseNumber(typed) ?? parseDurationMs(typed);
  return ms === 0 ? WAIT_MS : ms;
}).default(WAIT_MS);

const brokerKeys = {
  addrs: urlWith('tcp', 'mqtt', 'ssl', 'tls', 'mqtts', 'ws', 'wss').describe(
    'The broker: tcp://HOST:PORT, with USER:PASSWORD@ if it needs them. Also ssl://, ws:// and wss://.',
  ),
  clientId: z.string().optional().describe('By default a random one.'),
  persistSubscription: flag
    .default(false)
    .describe('The broker keeps messages for this clientId between steps.'),
  connectTimeout: milliseconds.describe('In milliseconds. By default 5000.'),
  qos: qos.describe('Of the subscription: 0, 1 or 2.'),
};

const message = z.object({
  topic: z.string().min(1),
  payload: z.string().default(''),
  qos,
  retained: flag.default(false),
});

const keys = {
  ...brokerKeys,
  clientType: choice(['publisher', 'subscriber', 'persistent_queue']).describe(
    'publisher, subscriber or persistent_queue.',
  ),
  messages: z.array(message).default([]).describe('To publish: topic, payload, qos, retained.'),
  topics: z.array(z.string()).default([]).describe('To subscribe to.'),
  messageLimit,
  timeout: milliseconds.describe('How long a subscriber waits, in milliseconds. By default 5000.'),
};

type Broker = Declared<typeof brokerKeys>;
type Packet = Mqtt.IPublishPacket;

async function connect(broker: Broker, context: Context, { heard, failed }: Listener<Packet>) {
  const { default: library } = await loadPeer<{ default: typeof Mqtt }>('mqtt', context);
  const { addrs, clientId, persistSubscription, connectTimeout } = broker;
  const options = {
    clean: !persistSubscription,
    connectTimeout,
    reconnectPeriod: 0,
    ...(clientId && { clientId }),
  };
  // The client's own reading of a URL cuts a password at its last colon.
  const url = new URL(addrs);
  const { protocol, host, pathname, search } = url;
  const { user: username, password } = loginIn(url);
  const login = username && { username, password };
  const client = library.connect(`${protocol}//${host}${pathname}${search}`, { ...options, ...login });
  context.defer(() => client.endAsync(!client.connected || context.signal.aborted));
  // A session that the broker kept delivers before anything is subscribed to.
  client.on('message', (_topic, _payload, packet) => heard(packet));
  await new Promise((resolve, reject) => {
    client.on('connect', resolve).on('error', reject);
    client.on('close', () => reject(new Error('It closed the connection.')));
  }).catch(cannotConnect('MQTT', host));
  client.on('error', failed).on('close', () => failed(new Error('The MQTT broker closed the connection.')));
  return client;
}

async function subscribe(input: Broker & { topics: string[] }, context: Context, listener: Listener<Packet>) {
  const client = await connect(input, context, listener);
  if (input.topics.length === 0) return;
  await client.subscribeAsync(input.topics, { qos: input.qos }).catch(explaining('Cannot subscribe.'));
}

async function publish(input: Declared<typeof keys>, context: Context, listener: Listener<Packet>) {
  const client = await connect(input, context, listener);
  for (const { topic, payload, qos, retained } of input.messages)
    await client
      .publishAsync(topic, payload, { qos, retain: retained })
      .catch(explaining(`Cannot publish to ${topic}.`));
}

async function act(input: Declared<typeof keys>, context: Context): Promise<Result> {
  if (input.clientType !== 'subscriber') {
    const work = input.clientType === 'publisher' ? publish : subscribe;
    await new Promise((done, failed) =>
      work(input, context, { heard: () => undefined, failed }).then(done, failed),
    );
    return {};
  }
  const wanted = { limit: input.messageLimit, waitMs: input.timeout };
  const { messages, err } = await gather<Packet>(wanted, context, (listener) =>
    subscribe(input, context, listener),
  );
  const texts = messages.map(({ payload }) => payload.toString());
  return {
    topics: messages.map(({ topic }) => topic),
    messages: texts,
    messagesjson: texts.map(jsonIn),
    err,
  };
}

export const mqtt = defineStep({
  name: 'mqtt',
  description: 'Publishes or receives MQTT messages. Needs the package mqtt.',
  keys,
  results: ['topics', 'messages', 'messagesjson', 'error'],
  assertions: NO_ERROR,
  async run(input, context) {
    const needed = input.clientType === 'publisher' ? 'messages' : 'topics';
    if (input.clientType !== 'persistent_queue' && input[needed].length === 0)
      throw new Error(`A ${input.clientType} needs "${needed}".`);
    return withErrorAlias(await errAsResult(act(input, context)));
  },
});

export const mqttSensor = defineSensor({
  name: 'mqtt',
  description: 'Waits for a new MQTT message: a retained one does not count. Needs the package mqtt.',
  keys: { ...brokerKeys, topics: z.array(z.string()).min(1).describe('To subscribe to.') },
  results: ['topic', 'body', 'bodyjson'],
  arm(input, context) {
    const heard = ({ topic, payload, retain }: Packet) => {
      if (!retain) context.heard({ topic, ...textAndJson('body', payload) });
    };
    return subscribe(input, context, { heard, failed: context.failed });
  },
});
