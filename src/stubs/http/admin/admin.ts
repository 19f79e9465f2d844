import type { IncomingMessage, ServerResponse } from 'node:http';
import { unescape as percentDecoded } from 'node:querystring';
import { messageOf, UsageError } from '../../../base/errors.js';
import { suggest } from '../../../base/suggest.js';
import { decodeText } from '../../../base/text.js';
import { formatBytes } from '../../../base/units.js';
import { writeJson } from '../../../behaviour/query/json.js';
import { MAX_ADMIN_BODY_BYTES } from '../limits.js';
import { read } from '../reader/reader.js';
import { endAfterRequest, readBody } from '../server/body.js';
import { type AdminCall, AdminError, type AdminRoutes } from './api.js';
import { extraRoutes } from './extra-routes.js';
import { glanceRoutes } from './glance-routes.js';
import { historyRoutes } from './history-routes.js';
import { mockRoutes } from './mock-routes.js';
import { sessionRoutes } from './session-routes.js';

const ROUTES: AdminRoutes = {
  ...mockRoutes,
  ...historyRoutes,
  ...sessionRoutes,
  ...extraRoutes,
  ...glanceRoutes,
};

const ONE_OF_SEVERAL =
  'This would reach one of several replicas, so only GET is taken. Change the manifest and run "stubctl up".';

/** What the admin API works on. */
export interface Administered extends Pick<AdminCall, 'sessions' | 'recorder'> {
  replicated: boolean;
  /** Runs `work` alone, on exact counters. If it `changes` things, they are in force and stored on return. */
  exclusively<T>(changes: boolean, work: () => T): Promise<Awaited<T>>;
}

function routeFor(method: string, path: string) {
  const [, collection, id = ''] = /^(\/[^/]+)\/([^/]+)$/.exec(path) ?? [];
  const exact = ROUTES[`${method} ${path}`];
  const run = exact ?? ROUTES[`${method} ${collection}/:id`];
  if (run) return { run, id: exact ? '' : percentDecoded(id) };
  const names = Object.keys(ROUTES);
  const status = names.some((name) => name.endsWith(` ${path}`)) ? 405 : 404;
  throw new AdminError(status, `There is no ${method} ${path}. ${suggest(`${method} ${path}`, names)}`);
}

async function textOf(request: IncomingMessage): Promise<string> {
  const sizes = { declaredBytes: Number(request.headers['content-length']), maxBytes: MAX_ADMIN_BODY_BYTES };
  const body = await new Promise<Buffer | undefined>((resolve) => readBody(request, sizes, resolve));
  if (body) return decodeText(body);
  throw new AdminError(
    413,
    `The body is larger than the limit of ${formatBytes(MAX_ADMIN_BODY_BYTES)}. Split it.`,
  );
}

async function perform(stub: Administered, target: string, request: IncomingMessage): Promise<string> {
  const [path = '', ...query] = target.split('?');
  const { method = '' } = request;
  const { run, id } = routeFor(method, path.replace(/(.)\/$/, '$1'));
  if (stub.replicated && method !== 'GET') throw new AdminError(409, ONE_OF_SEVERAL);
  const body = { text: await textOf(request), origin: 'body' };
  const call = {
    sessions: stub.sessions,
    recorder: stub.recorder,
    query: new URLSearchParams(query.join('?')),
    id,
    body,
  };
  return writeJson(await stub.exclusively(method !== 'GET', () => run(call)));
}

function send(response: ServerResponse, status: number, type: string, text: string): void {
  const headers = { 'Content-Type': type, 'Content-Length': Buffer.byteLength(text) };
  response.writeHead(status, { ...headers, 'X-Content-Type-Options': 'nosniff' }).write(text);
  endAfterRequest(response);
}

export function sendError(response: ServerResponse, error: unknown): void {
  const status = error instanceof AdminError ? error.status : error instanceof UsageError ? 400 : 500;
  send(response, status, 'application/json', `${JSON.stringify({ message: messageOf(error) })}\n`);
}

/** Smocker's admin API. `target` is the path and query below wherever it is mounted. */
export async function serveAdmin(
  stub: Administered,
  target: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  try {
    const json = await perform(stub, target, request);
    if (/yaml/i.test(request.headers.accept ?? '')) {
      send(response, 200, 'application/x-yaml', await read('jsonAsYaml', json));
    } else send(response, 200, 'application/json', `${json}\n`);
  } catch (error) {
    sendError(response, error);
  }
}
