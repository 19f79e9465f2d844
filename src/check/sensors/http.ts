import {
  createServer,
  type IncomingMessage,
  type ServerResponse,
  validateHeaderName,
  validateHeaderValue,
} from 'node:http';
import { z } from 'zod';
import { hasCode } from '../../base/errors.js';
import { wholeNumber } from '../../base/values.js';
import { defineSensor, type Result } from '../plugin.js';
import { headersOf } from '../steps/http.js';
import { readAll, textAndJson } from '../steps/received.js';
import { addressKeys } from '../steps/sockets.js';
import { serve } from './listen.js';

interface Listener {
  wants(method: string, path: string): boolean;
  hear(call: Result): void;
  failed(error: unknown): void;
  response: { status: number; headers: Record<string, string>; body: string };
}

/** Every listener that wants a call hears it, and the first of them answers. */
async function answer(
  listeners: Listener[],
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const [, path = '', search] = /^([^?]*)(.*)$/.exec(request.url ?? '') ?? [];
  const { method = '' } = request;
  const wanting = listeners.filter(({ wants }) => wants(method, path));
  const body = await readAll(request).catch((error: unknown) => {
    // A caller that hangs up half way has still called.
    if (!hasCode(error, 'ECONNRESET')) for (const { failed } of wanting) failed(error);
    return '';
  });
  const query = Object.fromEntries(new URLSearchParams(search));
  const call = { method, path, query, headers: headersOf(request.headers), ...textAndJson('body', body) };
  const reply = wanting[0]?.response ?? {
    status: 404,
    headers: {},
    body: 'No sensor waits for this call.\n',
  };
  response.writeHead(reply.status, reply.headers).end(reply.body);
  for (const { hear } of wanting) hear(call);
}

export const http = defineSensor({
  name: 'http',
  description: 'Waits for an HTTP call, and answers it. Several in a case can share a port.',
  keys: {
    ...addressKeys,
    method: z.string().optional().describe('By default any.'),
    path: z.string().optional().describe('By default any.'),
    response: z
      .object({
        status: wholeNumber(200, 999).default(200),
        headers: z.record(z.string(), z.string()).default({}),
        body: z.string().default(''),
      })
      .prefault({})
      .describe('Its status, headers and body. By default an empty 200.'),
  },
  results: ['method', 'path', 'query', 'headers', 'body', 'bodyjson'],
  async arm({ host, port, method, path, response }, { perCase, heard, failed }) {
    for (const [name, value] of Object.entries(response.headers)) {
      validateHeaderName(name);
      validateHeaderValue(name, value);
    }
    async function open() {
      const listeners: Listener[] = [];
      const server = createServer((request, reply) => answer(listeners, request, reply).catch(failed));
      return { listeners, close: await serve(server, host, port) };
    }
    const { listeners } = await perCase(`http sensor ${host}:${port}`, open, ({ close }) => close());
    const wants = (called: string, at: string) =>
      (method?.toUpperCase() ?? called) === called && (path ?? at) === at;
    listeners.push({ wants, hear: heard, failed, response });
  },
});
