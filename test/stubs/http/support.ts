import { once } from 'node:events';
import * as http from 'node:http';
import * as https from 'node:https';
import { connect } from 'node:net';
import { buffer } from 'node:stream/consumers';
import { startStubs } from '../../support/stubs.js';

/** One request, with nothing decoded or followed. A `body` that is neither text nor bytes is sent as JSON. */
export async function call(url, { body, ...options } = {}) {
  const sent = typeof body === 'object' && !Buffer.isBuffer(body) ? JSON.stringify(body) : body;
  const length = sent === undefined ? {} : { 'Content-Length': Buffer.byteLength(sent) };
  const request = (url.startsWith('https') ? https : http).request(url, {
    method: body === undefined ? 'GET' : 'POST',
    ...options,
    headers: { ...length, ...options.headers },
  });
  const [response] = await once(request.end(sent && Buffer.from(sent)), 'response');
  const bytes = await buffer(response);
  const text = bytes.toString();
  const { statusCode: status, headers, rawHeaders } = response;
  return { status, headers, rawHeaders, bytes, text, json: jsonIn(text), reused: request.reusedSocket };
}

function jsonIn(text) {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A client of one stub. */
export function clientOf(stubs, name) {
  const { url, adminUrl } = stubs.fields(name);
  const admin = (route, body, options) => {
    const [method, path] = route.split(' ');
    return call(adminUrl + path, { method, body, ...options });
  };
  return {
    url,
    adminUrl,
    admin,
    call: (path, options) => call(url + path, options),
    stats: async () => (await stubs.status(name)).stats,
    /** Replaces every mock. */
    async mock(...mocks) {
      await admin('POST /reset?force=true');
      const { status, text } = await admin('POST /mocks', typeof mocks[0] === 'string' ? mocks[0] : mocks);
      if (status !== 200) throw new Error(text);
    },
  };
}

/** Starts `http` stubs from their keys, and gives a client for each by its name. */
export async function startHttp(keysByName, { settings, ...options } = {}) {
  const entries = Object.entries(keysByName).map(([name, keys]) => [name, { kind: 'http', ...keys }]);
  const stubs = await startStubs({ ...settings, stubs: Object.fromEntries(entries) }, options);
  return { stubs, ...Object.fromEntries(entries.map(([name]) => [name, clientOf(stubs, name)])) };
}

/** A bare connection. `received` grows, and `closed` gives all of it with any error's code. */
export async function open(url) {
  const socket = connect({ port: Number(new URL(url).port), host: '127.0.0.1', noDelay: true });
  const connection = { socket, received: '', error: undefined };
  socket.setEncoding('latin1').on('data', (text) => {
    connection.received += text;
  });
  socket.on('error', ({ code }) => {
    connection.error = code;
  });
  connection.closed = new Promise((resolve) => socket.once('close', () => resolve(connection)));
  await once(socket, 'connect');
  return connection;
}

export const get = (path, headers = '') => `GET ${path} HTTP/1.1\r\nHost: test\r\n${headers}\r\n`;

export const times = (count, work) => Promise.all(Array.from({ length: count }, (_, index) => work(index)));

export function tally(values) {
  const counts = {};
  for (const value of values) counts[value] = (counts[value] ?? 0) + 1;
  return counts;
}

export async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}
