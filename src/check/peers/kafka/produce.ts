import { resolve } from 'node:path';
import { z } from 'zod';
import { readDocument } from '../../../manifest/document.js';
import type { Context } from '../../plugin.js';
import { readNamed } from '../../steps/files.js';
import { readKeys } from '../../suite/keys.js';
import { itemsOf, refuse, type Warn } from '../../suite/nodes.js';
import { explaining } from '../connecting.js';
import { codecOf } from './avro.js';
import { type ClusterKeys, openCluster } from './cluster.js';

export const outgoing = z.object({
  topic: z.string().min(1),
  key: z.string().optional(),
  headers: z.record(z.string(), z.string()).optional(),
  value: z.string().default(''),
  valueFile: z.string().optional(),
  avroSchemaFile: z.string().optional(),
});

type Outgoing = z.output<typeof outgoing>;

export async function readMessages(file: string, { folder }: Context): Promise<Outgoing[]> {
  const items = itemsOf(await readDocument(resolve(folder, file)));
  const known = Object.keys(outgoing.shape).join(', ');
  const unknownKey: Warn = (position) =>
    refuse(position, `A message has no such key. Choose from: ${known}.`);
  return items.map((item) => readKeys(item, outgoing.shape, unknownKey));
}

/** Nothing is sent unless every value can be read and encoded. */
export async function produce(cluster: ClusterKeys, messages: Outgoing[], context: Context): Promise<void> {
  const codec = await codecOf(cluster, context);
  const topics = new Map<string, { key?: string; headers?: Record<string, string>; value: Buffer }[]>();
  for (const { topic, key, headers, value, valueFile, avroSchemaFile } of messages) {
    const bytes = valueFile && !value ? await readNamed(valueFile, context) : Buffer.from(value);
    const batch = topics.get(topic) ?? [];
    batch.push({ key, headers, value: await codec.encode(bytes, topic, avroSchemaFile) });
    topics.set(topic, batch);
  }
  const producer = (await openCluster(cluster, context)).producer();
  await producer.connect();
  context.defer(() => producer.disconnect());
  for (const [topic, batch] of topics)
    await producer.send({ topic, messages: batch }).catch(explaining(`Cannot send to ${topic}.`));
}
