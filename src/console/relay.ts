import type { IncomingMessage, ServerResponse } from 'node:http';
import { pipeline } from 'node:stream/promises';
import { type ControlCall, openControl } from '../environment/control.js';
import type { Subject } from './desk.js';
import { bodyOf } from './exchange.js';

/** What a page may ask of a worker. Its other routes would go around the checks of `set`, or serve an object as a page. */
const RELAYED = [
  /^GET \/(?:buckets|objects|queues|messages)$/,
  /^GET \/admin\/(?:history\/latest|mocks|mocks\/summary|sessions\/summary)$/,
  /^POST \/admin\/(?:mocks|mocks\/lock|mocks\/unlock|sessions)$/,
  /^(?:PUT|DELETE) \/admin\/mocks\/[^/]+$/,
  /^DELETE \/admin\/history$/,
];

export const isRelayed = (route: string) => RELAYED.some((pattern) => pattern.test(route));

/** The bytes pass unchanged both ways, so numbers stay as they are written and errors name the right line. */
export async function relay(
  { environment, name }: Subject,
  wanted: Pick<ControlCall, 'path' | 'replica' | 'signal'>,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const body = await bodyOf(request);
  const call = { ...wanted, method: request.method, body: body.length > 0 ? body : undefined };
  const answer = await openControl(environment, name, call);
  // A 401 would tell the page that its own token is wrong.
  const status = answer.statusCode === 401 ? 502 : (answer.statusCode ?? 502);
  await pipeline(answer, response.writeHead(status, { 'content-type': 'application/json' }));
}
