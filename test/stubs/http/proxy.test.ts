import { createServer } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { listen, startHttp } from './support.js';

const zipped = gzipSync('squeezed');
const BYTES = Buffer.from([0, 255, 254, 1]);

const PAGES = {
  '/zipped': (response) =>
    response
      .writeHead(200, ['Content-Encoding', 'gzip', 'Set-Cookie', 'a=1', 'Set-Cookie', 'b=2'])
      .end(zipped),
  '/bytes': (response) => response.end(BYTES),
  '/moved': (response) => response.writeHead(302, { Location: '/echo' }).end(),
  '/circle': (response) => response.writeHead(302, { Location: '/circle' }).end(),
  '/silent': () => undefined,
  '/sick': (response) => response.writeHead(500).end(),
};

const upstream = createServer(async (request, response) => {
  const { method, url, headersDistinct: headers, socket } = request;
  const body = String(await buffer(request));
  if (PAGES[url]) PAGES[url](response);
  else response.end(JSON.stringify({ method, url, headers, body, port: socket.remotePort }));
});

let stubs, api, secure, sick, host;

beforeAll(async () => {
  host = `http://127.0.0.1:${await listen(upstream)}`;
  ({ stubs, api, secure, sick } = await startHttp({
    api: { dependencies: `${host}/echo` },
    secure: { tls: true, mocks: [{ response: { body: 'secret' } }] },
    sick: { dependencies: [`${host}/echo`, `${host}/sick`, `${host}/silent`] },
  }));
});

afterAll(() => upstream.close().closeAllConnections());

describe('a proxy', () => {
  test('passes the request on as it came, on a connection that it keeps', async () => {
    await api.mock({ proxy: { host: `${host}/base/`, headers: { 'X-Set': ['1', '2'] } } });
    const headers = { 'X-Twice': ['a', 'b'], 'X-Set': 'mine', Connection: 'keep-alive, X-Hop', 'X-Hop': '1' };
    const { json } = await api.call('/a%2Fb?z=1&a=%20', { method: 'PUT', body: 'zoë', headers });
    expect(json).toMatchObject({ method: 'PUT', url: '/base/a%2Fb?z=1&a=%20', body: 'zoë' });
    expect(json.headers).toMatchObject({
      host: [new URL(host).host],
      'x-twice': ['a', 'b'],
      'x-set': ['1', '2'],
    });
    expect(json.headers['x-hop']).toBeUndefined();
    expect((await api.call('/again')).json.port).toBe(json.port);
  });

  test('leaves compressed bodies alone, and repeated headers repeated', async () => {
    await api.mock({ proxy: { host } });
    const { bytes, headers } = await api.call('/zipped');
    expect([bytes, headers['content-encoding'], headers['set-cookie']]).toEqual([
      zipped,
      'gzip',
      ['a=1', 'b=2'],
    ]);
  });

  test('keeps the host and follows redirects when told to', async () => {
    await api.mock({ proxy: { host } });
    expect((await api.call('/moved')).status).toBe(302);
    await api.mock({ proxy: { host, keep_host: true, follow_redirect: true } });
    const { json } = await api.call('/moved', { body: 'form', headers: { Host: 'shop' } });
    expect(json).toMatchObject({ method: 'GET', url: '/echo', body: '', headers: { host: ['shop'] } });
  });

  test('checks certificates unless told not to', async () => {
    await api.mock({ proxy: { host: secure.url } });
    expect((await api.call('/')).status).toBe(602);
    await api.mock({ proxy: { host: secure.url, skip_verify_tls: true } });
    expect((await api.call('/')).text).toBe('secret');
  });

  test.each([
    ['/silent', () => ({ host, timeout: '50ms' }), 'no answer within 50ms'],
    ['/circle', () => ({ host, follow_redirect: true }), 'it redirected more than 10 times'],
    ['/loop', () => ({ host: api.url }), 'The request has gone round in a loop'],
  ])('that fails on %s is a 602', async (path, proxy, message) => {
    await api.mock({ proxy: proxy() });
    const { status, json } = await api.call(path);
    expect([status, json.message]).toEqual([602, expect.stringContaining(message)]);
  });

  test('records a mock file that answers the same without it', async () => {
    await api.mock({ proxy: { host, record: true } });
    const headers = { Authorization: 'Bearer hush' };
    const requests = [['/echo?page=2'], ['/echo'], ['/echo', { body: '{{ $a }}' }], ['/bytes', { headers }]];
    const answers = async () =>
      Promise.all(requests.map(async (request) => (await api.call(...request)).bytes));
    const live = await answers();
    await api.call('/zipped');
    await api.call('/zipped');
    await stubs.stop('api');
    await stubs.start();

    const file = (await api.admin('GET /recordings', undefined, { headers: { Accept: 'application/yaml' } }))
      .text;
    expect([file.match(/^- /gm).length, file.includes('hush')]).toEqual([5, false]);
    await api.mock(file);
    expect(await answers()).toEqual(live);
    expect((await api.call('/zipped')).text).toBe('squeezed');
    await api.admin('DELETE /recordings');
    expect((await api.admin('GET /recordings')).json).toEqual([]);
  });
});

test('/_status/healthz is healthy only while every dependency answers 200, and does not wait for ever', async () => {
  expect(await api.call('/_status/healthz')).toMatchObject({ status: 200, text: 'healthy' });
  const { status, text } = await sick.call('/_status/healthz');
  expect([status, text]).toEqual([412, expect.stringMatching(/sick answered 500\n.*silent did not answer/)]);
});
