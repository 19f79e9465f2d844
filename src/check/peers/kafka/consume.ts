import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, EachMessagePayload } from 'kafkajs';
import type { Context } from '../../plugin.js';
import { explaining } from '../connecting.js';
import type { Listener } from '../gather.js';
import { codecOf } from './avro.js';
import { type ClusterKeys, openCluster } from './cluster.js';

const NEW_TOPIC_MS = 5000;

export interface Received {
  topic: string;
  partition: number;
  offset: bigint;
  key: string;
  value: string;
  headers: Record<string, string>;
}

export interface Subscription extends ClusterKeys {
  topics: string[];
  groupID?: string;
  initialOffset?: 'newest' | 'oldest';
  keyFilter?: string;
}

/** A broker that makes topics on demand denies a new one for a moment, and the client does not ask again. */
async function subscribe(consumer: Consumer, { topics, initialOffset }: Subscription, signal: AbortSignal) {
  for (const deadline = Date.now() + NEW_TOPIC_MS; ; await sleep(100, undefined, { signal })) {
    try {
      return await consumer.subscribe({ topics, fromBeginning: initialOffset === 'oldest' });
    } catch (error) {
      const isUnknown =
        error instanceof Error && 'type' in error && error.type === 'UNKNOWN_TOPIC_OR_PARTITION';
      if (!isUnknown || Date.now() > deadline) explaining(`Cannot read ${topics.join(', ')}.`)(error);
    }
  }
}

export async function openConsumer(wanted: Subscription, context: Context): Promise<Consumer> {
  const consumer = (await openCluster(wanted, context)).consumer(wanted.groupID || `stubctl-${randomUUID()}`);
  await consumer.connect();
  context.defer(() => consumer.disconnect());
  await subscribe(consumer, wanted, context.signal);
  return consumer;
}

/** Resolves after the first fetch, which is when "newest" has become an offset. */
export async function listen(
  consumer: Consumer,
  wanted: Subscription,
  context: Context,
  { heard, failed }: Listener<Received>,
): Promise<void> {
  const codec = await codecOf(wanted, context);
  async function receive({ topic, partition, message }: EachMessagePayload): Promise<void> {
    const key = message.key?.toString() ?? '';
    if (wanted.keyFilter && key !== wanted.keyFilter) return;
    const value = message.value ? await codec.decode(message.value) : '';
    const headers = Object.fromEntries(
      Object.entries(message.headers ?? {}).map(([name, text]) => [name, String(text ?? '')]),
    );
    heard({ topic, partition, offset: BigInt(message.offset), key, value, headers });
  }
  await new Promise((resolve, reject) => {
    consumer.on(consumer.events.FETCH, resolve);
    consumer.on(consumer.events.CRASH, ({ payload: { error } }) => {
      reject(error);
      failed(error);
    });
    consumer
      .run({ autoCommit: false, eachMessage: (payload) => receive(payload).catch(failed) })
      .catch(reject);
  });
}

/** The group goes on after these, and not after the others that came in the same fetch. */
export function commit(consumer: Consumer, taken: Received[]): Promise<void> {
  const last = new Map(taken.map((message) => [`${message.partition} ${message.topic}`, message]));
  return consumer.commitOffsets(
    [...last.values()].map(({ topic, partition, offset }) => ({
      topic,
      partition,
      offset: String(offset + 1n),
    })),
  );
}
