import type { IncomingMessage, ServerResponse } from 'node:http';
import { z } from 'zod';
import { UsageError } from '../base/errors.js';
import type { Desk, Subject } from './desk.js';
import { bodyOf, parseJson, Refusal, sendJson } from './exchange.js';
import { checkToken } from './guard.js';
import { download, previewOf } from './objects.js';
import { isRelayed, relay } from './relay.js';

const ANSWER_TIMEOUT_MS = 30_000;

const change = z.strictObject({ settings: z.array(z.string()).min(1), for: z.string().optional() });
const objectName = z.object({ bucket: z.string().min(1), key: z.string().min(1) });
const wantedObject = objectName.extend({ stub: z.string() });

interface StubCall {
  desk: Desk;
  subject: Subject;
  query: URLSearchParams;
  request: IncomingMessage;
  signal: AbortSignal;
}

function checked<Value>(schema: z.ZodType<Value>, given: unknown): Value {
  const result = schema.safeParse(given);
  if (result.success) return result.data;
  throw new UsageError(z.prettifyError(result.error));
}

/** Below `/api/stubs/NAME`. */
const STUB_ROUTES: Record<string, (call: StubCall) => Promise<unknown>> = {
  'GET /report': ({ desk, subject, query }) =>
    desk.report(subject, Number(query.get('spanMs')) || Number.POSITIVE_INFINITY),
  'GET /tuning': ({ desk, subject }) => desk.tuning(subject),
  'DELETE /tuning': ({ desk, subject }) => desk.reset(subject),
  async 'PATCH /tuning'({ desk, subject, request }) {
    const asked = checked(change, parseJson(String(await bodyOf(request))));
    return desk.set(subject, asked.settings, asked.for);
  },
  'GET /preview': ({ subject, query, signal }) =>
    previewOf(subject, checked(objectName, Object.fromEntries(query)), signal),
};

/** Aborts once the page no longer waits, which frees the connection to the worker. */
function whileAwaited(response: ServerResponse, timeoutMs?: number): AbortSignal {
  const controller = new AbortController();
  const late = () => controller.abort(new Refusal(504, 'The stub did not answer in time.'));
  const timer = timeoutMs === undefined ? undefined : setTimeout(late, timeoutMs);
  response.once('close', () => {
    clearTimeout(timer);
    if (!response.writableFinished) controller.abort();
  });
  return controller.signal;
}

export async function serveApi(
  desk: Desk,
  url: URL,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { method } = request;
  // Whoever gets this far has the right one.
  if (`${method} ${url.pathname}` === 'GET /api/token') return sendJson(response, {});
  if (`${method} ${url.pathname}` === 'GET /api/environment')
    return sendJson(response, await desk.overview());
  const [, name = '', path = ''] = /^\/api\/stubs\/([^/]+)(\/.+)$/.exec(url.pathname) ?? [];
  const route = `${method} ${path}`;
  const own = STUB_ROUTES[route];
  if (!own && !isRelayed(route)) throw new Refusal(404, `There is no ${method} ${url.pathname}.`);
  const signal = whileAwaited(response, ANSWER_TIMEOUT_MS);
  const subject = await desk.subject(name, { changing: method !== 'GET' });
  const replica = Number(url.searchParams.get('replica'));
  if (!own) return relay(subject, { path: path + url.search, replica, signal }, request, response);
  sendJson(response, await own({ desk, subject, query: url.searchParams, request, signal }));
}

/** A form's post, since only a navigation streams to disk. It cannot set a header, so the token is in its body. */
export async function serveDownload(
  desk: Desk,
  token: string,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const signal = whileAwaited(response);
  const form = new URLSearchParams(String(await bodyOf(request)));
  checkToken(form.get('token'), token);
  // As JSON, because a form would change the line ends in a key.
  const { stub, ...object } = checked(wantedObject, parseJson(form.get('object') ?? ''));
  await download(await desk.subject(stub), object, response, signal);
}
