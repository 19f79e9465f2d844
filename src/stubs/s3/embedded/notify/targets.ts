import { once } from 'node:events';
import http from 'node:http';
import https from 'node:https';
import type { WorkerContext } from '../../../../worker/worker.js';
import type { Notify } from '../../config.js';

const TIMEOUT_MS = 30_000;
const WORTH_RETRYING = [408, 429];

/** The target will not take this message, however often it is asked. */
export class RefusedError extends Error {}

export interface Target {
  send(message: string): Promise<void>;
  close(): Promise<void>;
}

function urlTarget(url: string): Target {
  const { Agent, request } = new URL(url).protocol === 'https:' ? https : http;
  const agent = new Agent({ keepAlive: true });
  const headers = { 'content-type': 'application/json' };
  return {
    async send(message) {
      const outgoing = request(url, {
        method: 'POST',
        agent,
        headers,
        signal: AbortSignal.timeout(TIMEOUT_MS),
      });
      // The status says it all, so a failure after it is of no interest.
      outgoing.on('error', () => undefined).end(message);
      const [response] = await once(outgoing, 'response');
      const status: number = response.resume().statusCode;
      if (status < 300) return;
      const Failure = status >= 500 || WORTH_RETRYING.includes(status) ? Error : RefusedError;
      throw new Failure(`The URL answered ${status}.`);
    },
    close: async () => agent.destroy(),
  };
}

export async function openTarget({ target }: Notify, context: WorkerContext): Promise<Target> {
  if ('url' in target) return urlTarget(target.url);
  const { openTransport } = await import('../../../mq/transports/open.js');
  const transport = await openTransport(context.peer(target.stub), context);
  return {
    send: (body) => transport.put({ queue: target.queue }, { body, properties: {} }),
    close: () => transport.close(),
  };
}
