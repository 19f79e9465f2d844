import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { hasCode } from '../../../base/errors.js';
import { formatBytes } from '../../../base/units.js';
import { MAX_PROXY_BODY_BYTES } from '../limits.js';
import type { Header } from '../server/reply.js';
import { pairsOf } from '../server/request.js';

export interface Outgoing {
  origin: URL;
  /** Sent as it is, since a URL would tidy it. */
  target: string;
  method: string;
  headers: Header[];
  body: Buffer;
  skipsTlsCheck: boolean;
  signal: AbortSignal;
}

export interface Incoming {
  status: number;
  headers: Header[];
  body: Buffer;
}

/** Only with a `timeout` does Node drop an idle connection before the upstream says that it will. */
const POOL = { keepAlive: true, timeout: 30_000, maxFreeSockets: 4096, noDelay: true };
const CLIENTS = {
  plain: { request: http.request, agent: new http.Agent(POOL) },
  secure: { request: https.request, agent: new https.Agent(POOL) },
};

const IDEMPOTENT = new Set(['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE']);

async function bodyOf(response: http.IncomingMessage): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of response) {
    size += chunk.length;
    if (size > MAX_PROXY_BODY_BYTES) {
      throw new Error(`its body is larger than the limit of ${formatBytes(MAX_PROXY_BODY_BYTES)}`);
    }
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/** One exchange on a kept connection. Nothing is decoded, merged or reordered. */
export async function askUpstream(outgoing: Outgoing, pooled = true): Promise<Incoming> {
  const { origin, target, method, headers, body, skipsTlsCheck, signal } = outgoing;
  const { request, agent } = CLIENTS[origin.protocol === 'https:' ? 'secure' : 'plain'];
  const options = {
    path: target,
    method,
    agent: pooled && agent,
    signal,
    rejectUnauthorized: !skipsTlsCheck,
  };
  const sent = request(origin, { ...options, headers: headers.flat() as never });
  // Once the head is in, a failure shows in the body's stream.
  sent.on('error', () => undefined).end(body);
  try {
    const [response] = await once(sent, 'response');
    return {
      status: response.statusCode,
      headers: pairsOf(response.rawHeaders),
      body: await bodyOf(response),
    };
  } catch (error) {
    // The upstream closed an idle connection just as we took it.
    const stale = sent.reusedSocket && hasCode(error, 'ECONNRESET', 'EPIPE');
    if (stale && IDEMPOTENT.has(method)) return askUpstream(outgoing, false);
    throw error;
  }
}
