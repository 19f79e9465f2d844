import type * as Grpc from '@grpc/grpc-js';
import { z } from 'zod';
import { flag } from '../../../base/values.js';
import type { Declared } from '../../../manifest/syntax.js';
import { loadPeer } from '../../peer.js';
import type { Context } from '../../plugin.js';
import { pemOf } from '../../steps/files.js';
import { checkSize } from '../../steps/received.js';
import { reportedElsewhere } from '../connecting.js';

export const channelKeys = {
  url: z
    .string()
    .regex(/^(?!https?:\/\/)[^@]+$/, 'Expected HOST:PORT.')
    .describe('The server, as HOST:PORT.'),
  headers: z
    .record(z.string(), z.string())
    .default({})
    .describe('Metadata. A name that ends in -bin takes Base64.'),
  plaintext: flag.optional().describe('By default true, unless a TLS key is given.'),
  tls_root_ca: z.string().optional().describe('The authority to trust: PEM text, or a file.'),
  tls_client_cert: z.string().optional().describe('PEM text, or a file.'),
  tls_client_key: z.string().optional().describe('PEM text, or a file.'),
  ignore_verify_ssl: flag.default(false).describe('Accept any certificate.'),
};

export interface Answer {
  code: number;
  /** The code's name, such as `NOT_FOUND`. */
  status: string;
  details: string;
  messages: Buffer[];
}

export type Call = (path: string, requests: Uint8Array[], timeoutMs?: number) => Promise<Answer>;

async function credentialsOf(grpc: typeof Grpc, keys: Declared<typeof channelKeys>, context: Context) {
  const given = [keys.tls_root_ca, keys.tls_client_key, keys.tls_client_cert];
  if (keys.plaintext ?? !(given.some(Boolean) || keys.ignore_verify_ssl))
    return grpc.credentials.createInsecure();
  const pems = await Promise.all(given.map((pem) => pemOf(pem, context)));
  const [ca, key, cert] = pems.map((pem) => (pem ? Buffer.from(pem) : null));
  return grpc.credentials.createSsl(ca, key, cert, { rejectUnauthorized: !keys.ignore_verify_ssl });
}

/** On the wire every kind of method is a stream each way, so one way of calling serves them all. */
export async function openChannel(keys: Declared<typeof channelKeys>, context: Context): Promise<Call> {
  const { default: grpc } = await loadPeer<{ default: typeof Grpc }>('@grpc/grpc-js', context);
  const metadata = new grpc.Metadata();
  for (const [name, value] of Object.entries(keys.headers))
    metadata.set(name, /-bin$/i.test(name) ? Buffer.from(value, 'base64') : value);
  // With a shared pool, a retry would inherit the back-off of the try before it.
  const options = { 'grpc.use_local_subchannel_pool': 1 };
  const client = new grpc.Client(keys.url, await credentialsOf(grpc, keys, context), options);
  context.defer(() => client.close());

  return async (path, requests, timeoutMs = Number.POSITIVE_INFINITY) => {
    const asIs = (bytes: Buffer) => bytes;
    const stream = client.makeBidiStreamRequest(path, asIs, asIs, metadata, {
      deadline: Date.now() + timeoutMs,
    });
    context.defer(() => stream.cancel());
    for (const request of requests) stream.write(Buffer.from(request));
    const messages: Buffer[] = [];
    let bytes = 0;
    const { code, details } = await new Promise<Grpc.StatusObject>((resolve, reject) => {
      stream.on('error', reportedElsewhere).on('status', resolve);
      stream.on('data', (message: Buffer) => {
        messages.push(message);
        bytes += message.length;
        try {
          checkSize(bytes);
        } catch (error) {
          reject(error);
        }
      });
      stream.end();
    });
    return { code, status: String(grpc.status[code]), details, messages };
  };
}
