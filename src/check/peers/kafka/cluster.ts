import { connect, isIP } from 'node:net';
import { connect as connectTls } from 'node:tls';
import type * as KafkaJs from 'kafkajs';
import { z } from 'zod';
import { flag } from '../../../base/values.js';
import type { Declared } from '../../../manifest/syntax.js';
import { loadPeer } from '../../peer.js';
import type { Context } from '../../plugin.js';
import { urlWith } from '../../urls.js';
import { CONNECT_MS, cannotConnect } from '../connecting.js';

/** Enough for a new topic to get its leader, or a new cluster its coordinator. */
const RETRY = { initialRetryTime: 50, maxRetryTime: 1000, retries: 15 };

export const clusterKeys = {
  addrs: z
    .array(z.string().regex(/^[^/@]+:\d+$/, 'Expected HOST:PORT.'))
    .min(1)
    .describe('Brokers, each as HOST:PORT.'),
  withTLS: flag.default(false).describe('Connect over TLS.'),
  insecure_tls: flag.default(false).describe('Accept any certificate.'),
  withSASL: flag.default(false).describe('Log in with SASL PLAIN.'),
  user: z.string().default('').describe('For SASL.'),
  password: z.string().default('').describe('For SASL.'),
  withAVRO: flag.default(false).describe('Values are in Avro. Needs the package avsc.'),
  schemaRegistryAddr: urlWith('http', 'https').optional().describe('The schema registry, for Avro.'),
};

export type ClusterKeys = Declared<typeof clusterKeys>;

/** The client cannot give up a connection that is being made, unless its sockets are ours. */
function socketsUntil(signal: AbortSignal): KafkaJs.ISocketFactory {
  return ({ host, port, ssl, onConnect }) => {
    const address = { host, port, signal };
    return ssl
      ? connectTls({ ...address, ...ssl, servername: isIP(host) ? undefined : host }, onConnect)
      : connect(address, onConnect);
  };
}

export async function openCluster(keys: ClusterKeys, context: Context) {
  const { default: library } = await loadPeer<{ default: typeof KafkaJs }>('kafkajs', context);
  const config: KafkaJs.KafkaConfig = {
    clientId: 'stubctl',
    brokers: keys.addrs,
    ssl: keys.withTLS && { rejectUnauthorized: !keys.insecure_tls },
    sasl: keys.withSASL ? { mechanism: 'plain', username: keys.user, password: keys.password } : undefined,
    connectionTimeout: CONNECT_MS,
    logLevel: library.logLevel.NOTHING,
  };
  // One try for each address first, so that a broker that is down is told at once and not after every retry.
  const once = { ...RETRY, retries: keys.addrs.length - 1 };
  const probe = new library.Kafka({
    ...config,
    retry: once,
    socketFactory: socketsUntil(context.signal),
  }).admin();
  await probe
    .connect()
    .catch(cannotConnect('Kafka', keys.addrs.join(', ')))
    .finally(() => probe.disconnect());
  const kafka = new library.Kafka({ ...config, retry: RETRY });
  return {
    producer: () => kafka.producer({ createPartitioner: library.Partitioners.DefaultPartitioner }),
    // A short wait for each fetch, since a consumer cannot stop during one.
    consumer: (groupId: string) =>
      kafka.consumer({
        groupId,
        maxWaitTimeInMs: 100,
        retry: { ...RETRY, restartOnFailure: async () => false },
      }),
  };
}
