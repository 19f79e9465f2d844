import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Consumer, EachMessagePayload } from 'kafkajs';
import type { Context } from '../../plugin.js';
import { explaining } from '../connecting.js';
import type { Listener } from '../gather.js';
import { codecOf } from './avro.js';
import { type ClusterKeys, openCluster } from './cluster.js';

const SETTLING_MS = 10_000;

export interface Received {
  topic: string;
  partition: number;
  offset: bigint;
  key: string;
  value: string;
  headers: Record<string, string>;
}

interface Subscription extends ClusterKeys {
  topics: string[];
  groupID?: string;
  initialOffset?: 'newest' | 'oldest';
  keyFilter?: string;
}

const isPassing = (error: unknown): boolean =>
  error instanceof Error && (('retriable' in error && error.retriable === true) || isPassing(error.cause));

/** A broker denies a new topic for a moment, and a new cluster its groups. The client does not ask again. */
async function patiently(work: () => Promise<unknown>, { signal }: Context): Promise<unknown> {
  for (const deadline = Date.now() + SETTLING_MS; ; await sleep(100, undefined, { signal })) {
    try {
      return await work();
    } catch (error) {
      if (!isPassing(error) || Date.now() > deadline) throw error;
    }
  }
}

export async function openConsumer(wanted: Subscription, context: Context): Promise<Consumer> {
  const consumer = (await openCluster(wanted, context)).consumer(wanted.groupID || `stubctl-${randomUUID()}`);
  await consumer.connect();
  context.defer(() => consumer.disconnect());
  const { topics, initialOffset } = wanted;
  const subscribe = () => consumer.subscribe({ topics, fromBeginning: initialOffset === 'oldest' });
  await patiently(subscribe, context).catch(explaining(`Cannot read ${topics.join(', ')}.`));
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
  const { FETCH, CRASH } = consumer.events;
  const start = () =>
    new Promise((resolve, reject) => {
      consumer.on(FETCH, resolve);
      consumer.on(CRASH, ({ payload }) => reject(payload.error));
      consumer
        .run({ autoCommit: false, eachMessage: (payload) => receive(payload).catch(failed) })
        .catch(reject);
    });
  await patiently(start, context).catch(explaining(`Cannot read ${wanted.topics.join(', ')}.`));
  consumer.on(CRASH, ({ payload }) => failed(payload.error));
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
