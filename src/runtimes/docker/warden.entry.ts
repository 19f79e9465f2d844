// A warden's process: it waits for an environment's expiry, stops its containers, and then has itself stopped.
// The engine starts none of them again after that, even when it restarts.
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
async function call(method: string, path: string): Promise<string> {
  const options = { socketPath: STANDARD_SOCKET, method, path: `/${apiVersion}${path}` };
  const [response] = await once(request(options).end(), 'response');
  const body = await text(response);
  if (response.statusCode >= 400) throw new Error(`${method} ${path}: ${body}`);
  return body;
}

process.on('SIGTERM', () => process.exit(0));
while (Date.now() < Date.parse(expiresAt)) await sleep(WATCH_EVERY_MS);

const query = new URLSearchParams(having({ environment, part: 'process' }));
const running: { Id: string }[] = JSON.parse(await call('GET', `/containers/json?${query}`));
await Promise.all(running.map(({ Id }) => call('POST', `/containers/${Id}/stop`)));
await call('POST', `/containers/${ownName}/stop`);
