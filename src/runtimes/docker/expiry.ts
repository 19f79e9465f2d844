// What a warden's process does in any runtime: it waits, stops an environment, and then has itself stopped.
import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { STANDARD_SOCKET } from './engine/endpoint.js';
import { having } from './spec/names.js';

/** The clock is read again and again, since a timer stands still while its machine sleeps. */
const WATCH_EVERY_MS = 500;

const [, , apiVersion, environment, expiresAt = '', ownName] = process.argv;

/** A failure ends the process, and the engine starts it again. */
async function call(method: string, path: string, body?: object): Promise<string> {
  const headers = body && { 'content-type': 'application/json' };
  const options = { socketPath: STANDARD_SOCKET, method, path: `/${apiVersion}${path}`, headers };
  const [response] = await once(request(options).end(body && JSON.stringify(body)), 'response');
  const answer = await text(response);
  if (response.statusCode >= 400) throw new Error(`${method} ${path}: ${answer}`);
  return answer;
}

/** `processes` is the query that lists the environment's. */
export async function atExpiry(stop: (engine: typeof call, processes: URLSearchParams) => Promise<void>) {
  process.on('SIGTERM', () => process.exit(0));
  while (Date.now() < Date.parse(expiresAt)) await sleep(WATCH_EVERY_MS);
  await stop(call, new URLSearchParams(having({ environment, part: 'process' })));
  await call('POST', `/containers/${ownName}/stop`);
}
