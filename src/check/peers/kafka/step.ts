import { z } from 'zod';
import { choice, flag, wholeNumber } from '../../../base/values.js';
import type { Declared } from '../../../manifest/syntax.js';
import { isCollection, jsonIn } from '../../json.js';
import { type Context, defineSensor, defineStep, type Result } from '../../plugin.js';
import { textAndJson } from '../../steps/received.js';
import { seconds } from '../../suite/schema.js';
import { errAsResult, gather, MOST_MESSAGES, NO_ERROR, WAIT_MS } from '../gather.js';
import { type ClusterKeys, clusterKeys } from './cluster.js';
import { commit, listen, openConsumer, type Received } from './consume.js';
import { outgoing, produce, readMessages } from './produce.js';

const keyFilter = z.string().optional().describe('Only messages with this key.');

const keys = {
  ...clusterKeys,
  clientType: choice(['producer', 'consumer']).describe('producer or consumer.'),
  messages: z
    .array(outgoing)
    .default([])
    .describe('To send: topic, key, headers, value or valueFile, avroSchemaFile.'),
  messagesFile: z.string().optional().describe('A JSON file that holds such a list.'),
  topics: z.array(z.string()).default([]).describe('To read.'),
  groupID: z
    .string()
    .optional()
    .describe('The group, which goes on after what the step read. By default a new one.'),
  initialOffset: choice(['newest', 'oldest'])
    .default('newest')
    .describe('Where a new group starts: newest or oldest.'),
  keyFilter,
  messageLimit: wholeNumber(0, MOST_MESSAGES).default(0).describe('How many messages to wait for.'),
  timeout: seconds.default(WAIT_MS).describe('How long to wait for them. By default 5 seconds.'),
  waitFor: seconds.default(0).describe('Read for this long, and take whatever came as the result.'),
  markOffset: flag.optional().describe('No effect: as in Venom, what was read is always marked.'),
  kafkaVersion: z.string().optional().describe('No effect: the client asks the broker.'),
  withSASLHandshaked: flag.optional().describe('No effect.'),
  consumerEncoding: z.string().optional().describe('No effect.'),
};

function checkRegistry({ withAVRO, schemaRegistryAddr }: ClusterKeys): void {
  if (withAVRO && !schemaRegistryAddr) throw new Error('"withAVRO" needs "schemaRegistryAddr".');
}

function structured(text: string): unknown {
  const value = jsonIn(text);
  return isCollection(value) ? value : text;
}

async function consume(input: Declared<typeof keys>, context: Context): Promise<Result> {
  const consumer = await openConsumer(input, context);
  const wanted = {
    limit: input.messageLimit || MOST_MESSAGES,
    waitMs: input.waitFor || input.timeout || WAIT_MS,
  };
  const { messages, err } = await gather<Received>(wanted, context, (listener) =>
    listen(consumer, input, context, listener),
  );
  if (input.groupID) await commit(consumer, messages);
  const messagesjson = messages.map((message) => ({
    ...message,
    key: structured(message.key),
    value: structured(message.value),
  }));
  return { messages, messagesjson, err: input.waitFor || !input.messageLimit ? '' : err };
}

export const kafka = defineStep({
  name: 'kafka',
  description: 'Sends or reads Kafka messages. Needs the package kafkajs.',
  keys,
  results: ['messages', 'messagesjson'],
  assertions: NO_ERROR,
  async run(input, context) {
    checkRegistry(input);
    if (input.clientType === 'consumer') {
      if (input.topics.length === 0) throw new Error('A consumer needs "topics".');
      return errAsResult(consume(input, context));
    }
    const messages = input.messagesFile ? await readMessages(input.messagesFile, context) : input.messages;
    if (messages.length === 0) throw new Error('A producer needs "messages" or "messagesFile".');
    return errAsResult(produce(input, messages, context).then(() => ({})));
  },
});

export const kafkaSensor = defineSensor({
  name: 'kafka',
  description: 'Waits for a new Kafka message, in a group of its own. Needs the package kafkajs.',
  keys: { ...clusterKeys, topics: z.array(z.string()).min(1).describe('To watch.'), keyFilter },
  results: ['topic', 'partition', 'offset', 'key', 'headers', 'body', 'bodyjson'],
  async arm(input, context) {
    checkRegistry(input);
    const heard = ({ value, ...message }: Received) =>
      context.heard({ ...message, ...textAndJson('body', value) });
    await listen(await openConsumer(input, context), input, context, { heard, failed: context.failed });
  },
});
