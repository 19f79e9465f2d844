import { once } from 'node:events';
import { connect } from 'node:http2';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../../../support/stubs.js';
import { get, open, startHttp, times } from '../support.js';

const mocks = [
  {
    request: { path: '/' },
    response: { template: '{{ .Request.Headers.Get "Host" }} {{ .Request.BodyString }}' },
  },
  { request: { path: '/slow' }, response: { body: 'x'.repeat(100), bandwidth: '2KB/s' } },
  { request: { path: '/large' }, response: { body: 'x'.repeat(100_000) } },
  ...['reset', 'empty', 'cut'].map((type) => ({
    request: { path: `/${type}` },
    response: { body: 'body', fault: { type } },
  })),
];

const CHUNKED = 'Transfer-Encoding: chunked\r\n';

let stubs, plain, small, secure, mutual, idle, idleSince;

beforeAll(async () => {
  ({ stubs, plain, small, secure, mutual } = await startHttp({
    plain: { mocks, limits: { requestTime: '1s' } },
    small: { limits: { body: '1KB' } },
    secure: { mocks, tls: true, http2: true, workers: 2 },
    mutual: { mocks, tls: { mutual: true } },
  }));
  idle = await times(2, () => open(plain.url));
  idle[0].socket.write(get('/'));
  idle[1].socket.write(`${get('/', CHUNKED)}0\r\n\r\n`);
  idleSince = performance.now();
});

async function overHttp2(url, options, path, body) {
  const session = connect(url, options);
  try {
    const stream = session.request({ ':path': path, ':method': 'POST', ':authority': 'shop' }).end(body);
    const [[headers], received] = await Promise.all([once(stream, 'response'), text(stream)]);
    return { headers, text: received };
  } finally {
    session.close();
  }
}

describe('TLS', () => {
  test('serves a client that trusts the certificate, in every worker', async () => {
    const options = { ...stubs.tls('secure'), agent: false, body: 'hi' };
    for (const { text } of await times(4, () => secure.call('/', options))) expect(text).toMatch(/ hi$/);
    await expect(secure.call('/reset', options)).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  test('demands a client certificate when it is mutual', async () => {
    const { ca, cert, key } = stubs.tls('mutual');
    await expect(mutual.call('/', { ca })).rejects.toThrow();
    expect((await mutual.call('/', { ca, cert, key })).status).toBe(200);
    const chunked = { ca, cert, key, method: 'POST', headers: { 'Transfer-Encoding': 'chunked' } };
    expect((await mutual.call('/', chunked)).status).toBe(200);
  });
});

describe.each([
  ['in clear', () => [plain.url, {}]],
  ['over TLS', () => [secure.url, stubs.tls('secure')]],
  ['over mutual TLS', () => [mutual.url, stubs.tls('mutual')]],
])('HTTP/2 %s', (_name, target) => {
  test('serves the same mocks', async () => {
    expect((await overHttp2(...target(), '/', 'hi')).text).toBe('shop hi');
    expect((await overHttp2(...target(), '/slow')).text).toHaveLength(100);
    expect((await overHttp2(...target(), '/none')).headers).toMatchObject({
      ':status': 404,
      'x-stubctl-status': '666',
    });
  });

  test.each(['/reset', '/empty', '/cut'])('breaks the stream for %s', async (path) => {
    await expect(overHttp2(...target(), path)).rejects.toThrow();
  });
});

describe('a bad client', () => {
  test('is told that its body is too large, however it is sent', async () => {
    const { status, json } = await small.call('/', { body: 'x'.repeat(2048) });
    expect([status, json.message]).toEqual([
      413,
      'The body is larger than the limit of 1 KiB. Raise the stub\'s "limits.body".',
    ]);
    const { socket, closed } = await open(small.url);
    socket.end(`${get('/', CHUNKED)}800\r\n${'x'.repeat(2048)}\r\n0\r\n\r\n`);
    expect((await closed).received).toMatch(/^HTTP\/1.1 413/);
    expect((await overHttp2(small.url, {}, '/', 'x'.repeat(2048))).headers[':status']).toBe(413);
  });

  test.each(['url', 'adminUrl'])(
    'is not cut off while it sends such a body to %s, on a connection that is to close',
    async (field) => {
      const { socket, closed } = await open(stubs.fields('small')[field]);
      socket.write(
        'POST /mocks HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: 40000000\r\n\r\n',
      );
      socket.write(Buffer.alloc(40_000_000));
      expect(await closed).toMatchObject({
        received: expect.stringMatching(/^HTTP\/1.1 413/),
        error: undefined,
      });
    },
  );

  test.each([
    ['nonsense\r\n', 400],
    [get('/', `X: ${'x'.repeat(20_000)}\r\n`), 431],
    ['GET / HTTP/1.1\r\nHost: te', 408],
    [`${get('/', 'Content-Length: 9\r\n')}half`, 408],
    [`${get('/', CHUNKED)}9\r\nhalf`, 408],
  ])(
    'that sends broken HTTP, or too slowly, is refused while others are served (%#)',
    async (sent, status) => {
      const { socket, closed } = await open(plain.url);
      socket.write(sent);
      expect((await plain.call('/')).status).toBe(200);
      expect((await closed).received).toMatch(`HTTP/1.1 ${status} `);
    },
  );

  test('that never reads is not answered into memory', async () => {
    const before = (await plain.stats()).requests;
    const { socket } = await open(plain.url);
    socket.pause().write(get('/large').repeat(1500));
    await eventually(async () => expect((await plain.stats()).requests).toBeGreaterThan(before));
    expect((await plain.stats()).requests - before).toBeLessThan(500);
    socket.destroy();
  });
});

test("an idle connection outlasts Node's five seconds, on both servers", async () => {
  await sleep(Math.max(0, idleSince + 6500 - performance.now()));
  for (const { socket, closed } of idle) {
    socket.end(get('/'));
    expect((await closed).received.match(/200 OK/g)).toHaveLength(2);
  }
});
