import { createServer, type Server } from 'node:http';
import { messageOf } from '../base/errors.js';
import type { Environment } from '../environment/control.js';
import { listenOrExplain } from '../worker/listen.js';
import { prometheusText } from './prometheus.js';

/** `open` is called for each scrape, so that a later `up` shows. */
export async function serveMetrics(
  open: () => Promise<Environment>,
  address: string,
  port: number,
): Promise<Server> {
  const server = createServer(async (request, response) => {
    const answer = (status: number, text: string) =>
      response.writeHead(status, { 'content-type': 'text/plain; version=0.0.4; charset=utf-8' }).end(text);
    if (request.url?.split('?')[0] !== '/metrics') return answer(404, 'The metrics are at /metrics.\n');
    try {
      return answer(200, await prometheusText(await open()));
    } catch (error) {
      return answer(503, `${messageOf(error)}\n`);
    }
  });
  await listenOrExplain(server, address, port);
  return server;
}
