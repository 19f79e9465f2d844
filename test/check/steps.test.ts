import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { connect } from 'node:net';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { text } from 'node:stream/consumers';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { generateTls } from '../../src/tls/generate.js';
import { serverTls } from '../../src/tls/material.js';
import { folderWith } from '../support/folder.js';
import { check, failures, freePort, listenTcp, passes, withSteps } from './support.js';

const servers = [];
afterAll(() => {
  for (const server of servers) server.close();
});

async function listen(server, ...address) {
  servers.push(server);
  await once(server.listen(...(address.length > 0 ? address : [0, '127.0.0.1'])), 'listening');
  return server.address().port;
}

describe('exec', () => {
  test('gives the code and both outputs, and honours #!', () =>
    passes(
      withSteps(
        {
          script: 'echo [1]; echo oops >&2; exit 3',
          assertions: [
            'result.code ShouldEqual 3',
            'result.systemoutjson ShouldContain 1',
            'result.systemerr ShouldEqual oops',
          ],
        },
        {
          script: `#!${process.execPath}\nconsole.log(6 * 7)`,
          assertions: ['result.systemout ShouldEqual 42'],
        },
        { script: 'test -f suite.yml' },
        { script: 'echo [1]; echo [2]', assertions: ['result.systemoutjson ShouldJSONEqual [1]'] },
        {
          script: "printf 'a\\033[0m'",
          assertions: ['result.systemout ShouldEqual a [0m', 'result.systemoutjson ShouldNotEndWith m'],
        },
        { script: 'kill -9 $$', assertions: ['result.code ShouldEqual 137'] },
      ),
    ));

  test('stops an endless output', async () => {
    expect(await failures(withSteps({ script: 'yes' }))).toEqual([
      expect.stringContaining('More came than the limit of 16 MiB.'),
    ]);
  });
});

test('readfile reads a pattern, and gives a missing file as err', async () => {
  const files = { 'in/a.txt': 'a', 'in/b.txt': 'bc', 'c.yml': 'list: [x]' };
  const facts = [
    'content ShouldEqual abc',
    'size.in_b.txt ShouldEqual 2',
    'mod.in/a.txt ShouldStartWith -rw',
    'md5sum.in_a.txt ShouldStartWith 0cc175b9',
  ];
  const suite = withSteps(
    { type: 'readfile', path: 'in/*.txt', assertions: facts.map((fact) => `result.${fact}`) },
    { type: 'readfile', path: 'c.yml', assertions: ['result.contentjson.list.list0 ShouldEqual x'] },
    { type: 'readfile', path: 'none' },
  );
  expect(await failures(suite, { files })).toEqual([
    expect.stringContaining(`"Invalid path 'none' or file not found"`),
  ]);
});

test('ssh and tcp say so when the server hangs up', async () => {
  const port = await listenTcp((socket) => {
    socket.on('error', () => undefined).resume();
    socket.end('SSH-2.0-Curt\r\n');
  });
  const suite = withSteps(
    {
      type: 'ssh',
      host: `127.0.0.1:${port}`,
      password: 'a',
      command: 'true',
      timeout: 20,
      info: '{{.result.err}}',
    },
    { type: 'tcp', port, until: 'END', wait: 20, info: '{{.result.err}}' },
  );
  const { steps } = (await check(suite)).suites[0].cases[0];
  expect(steps.flatMap(({ info }) => info)).toEqual([
    `Cannot log in to 127.0.0.1 port ${port}: It closed the connection.`,
    'The connection was closed before "END" came.',
  ]);
});

test.each([
  ['proxy', { type: 'http', url: 'http://127.0.0.1:{{.port}}' }],
  ['url', { type: 's3', bucket: 'a', action: 'list' }],
  ['amqpUrl', { type: 'mq', queue: 'A', action: 'get' }],
  ['restUrl', { type: 'mq', queue: 'A', action: 'get' }],
])('%s is refused without its scheme', async (key, step) => {
  const suite = withSteps({ ...step, [key]: '127.0.0.1:{{.port}}' });
  expect(await failures(suite, { variables: { port: await freePort() } })).toEqual([
    expect.stringContaining(`${key}: Expected a URL that starts with`),
  ]);
});

describe('http', () => {
  let port;

  async function echo(request, response) {
    const { method, url, headers } = request;
    const [, status, location] = /^\/(30\d)\?(.*)/.exec(url) ?? [];
    if (status) return response.writeHead(Number(status), { location, 'set-cookie': 'a=1; Path=/' }).end();
    if (url === '/loop') return response.writeHead(302, { location: '/loop' }).end();
    if (url === '/zipped')
      return response.writeHead(200, { 'content-encoding': 'gzip' }).end(gzipSync('plain'));
    response.setHeader('x-many', ['a', 'b']);
    response.end(JSON.stringify({ method, url, headers, body: await text(request) }));
  }

  beforeAll(async () => {
    port = await listen(createServer(echo));
  });

  const step = (keys, ...facts) => ({
    type: 'http',
    url: `http://127.0.0.1:${port}`,
    ...keys,
    assertions: facts.map((fact) => `result.${fact}`),
  });

  test('sends what it is given', () =>
    passes(
      withSteps(
        step(
          {
            method: 'put',
            path: '/../a%2Fb?x=1',
            query_parameters: { q: 'a&b' },
            headers: { Host: 'shop', 'X-N': 7, 'Content-Length': 99 },
            body: { n: 1.5 },
          },
          'bodyjson.method ShouldEqual PUT',
          'bodyjson.url ShouldEqual /../a%2Fb?x=1&q=a%26b',
          'bodyjson.headers.host ShouldEqual shop',
          'bodyjson.headers.x-n ShouldEqual 7',
          'bodyjson.body ShouldEqual {"n":1.5}',
          'headers.X-Many ShouldEqual a',
          'headers.x-many ShouldEqual a',
          'request.header.X-N.X-N0 ShouldEqual 7',
        ),
        step(
          { method: '', basic_auth_user: 'a', basic_auth_password: 'b' },
          'bodyjson.headers.authorization ShouldEqual Basic YTpi',
        ),
        step(
          { url: `http://a%40b:100%@127.0.0.1:${port}` },
          `bodyjson.headers.authorization ShouldEqual Basic ${btoa('a@b:100%')}`,
        ),
        step(
          { bodyFile: 'body.txt' },
          'bodyjson.body ShouldStartWith one',
          'bodyjson.body ShouldEndWith .Request.Path}}',
        ),
        step(
          { bodyfile: 'body.txt', preserve_bodyfile: true },
          'bodyjson.body ShouldContainSubstring .venom.testcase',
        ),
        step(
          { method: 'POST', multipart_form: { note: '@home', file: '@body.txt;type=text/x-test' } },
          'bodyjson.headers.content-type ShouldStartWith multipart/form-data',
          'bodyjson.body ShouldMatchRegex (?s)@home.*filename=.body.txt.*text/x-test',
        ),
        step({ skip_body: true, skip_headers: true }, 'body ShouldBeEmpty', 'headers ShouldBeEmpty'),
        step({ path: '/zipped' }, 'body ShouldEqual plain'),
      ),
      { files: { 'body.txt': '{{.venom.testcase}} {{.Request.Path}}' } },
    ));

  test('follows redirects, and keeps credentials with their host', () => {
    const post = {
      method: 'POST',
      body: 'x',
      basic_auth_user: 'a',
      resolve: [`other.test:${port}:127.0.0.1`],
    };
    return passes(
      withSteps(
        step(
          { ...post, path: '/302?/b' },
          'bodyjson.method ShouldEqual GET',
          'bodyjson.headers.cookie ShouldEqual a=1',
        ),
        step(
          { ...post, path: '/307?/b' },
          'bodyjson.body ShouldEqual x',
          'bodyjson.headers ShouldContainKey authorization',
        ),
        step(
          { ...post, path: `/302?http://other.test:${port}/` },
          'bodyjson.headers.authorization ShouldBeNil',
          'bodyjson.headers.cookie ShouldBeNil',
        ),
        step({ path: '/302?/b', no_follow_redirect: true }, 'statuscode ShouldEqual 302'),
      ),
    );
  });

  test('goes through a Unix socket or a proxy', async () => {
    const socket = join(folderWith(), 'socket');
    await listen(createServer(echo), socket);
    const url = `http://127.0.0.1:${await freePort()}`;
    await passes(
      withSteps(
        step({ url, unix_sock: socket }),
        step({ url, proxy: `http://127.0.0.1:${port}` }, `bodyjson.url ShouldEqual ${url}/`),
      ),
    );
  });

  test('speaks mutual TLS, also through a proxy, and refuses an unknown certificate', async () => {
    const tls = await generateTls({ hosts: ['127.0.0.1'], mutual: true });
    const url = `https://127.0.0.1:${await listen(createTlsServer(serverTls(tls), echo))}`;
    const tunnel = createServer().on('connect', (_request, near) => {
      const far = connect(new URL(url).port, '127.0.0.1', () => near.write('HTTP/1.1 200 OK\r\n\r\n'));
      pipeline(near, far, near, () => undefined);
    });
    const proxy = `http://127.0.0.1:${await listen(tunnel)}`;
    const client = { url, tls_client_cert: tls.clientCert, tls_client_key: 'key.pem' };
    const suite = withSteps(
      step({ ...client, tls_root_ca: tls.ca }),
      step({ ...client, ignore_verify_ssl: true, proxy }),
      step(client),
    );
    expect(await failures(suite, { files: { 'key.pem': tls.clientKey } })).toEqual([
      expect.stringContaining('certificate'),
    ]);
  });

  test('says what went wrong', async () => {
    const suite = withSteps(
      step({ url: `http://127.0.0.1:${await freePort()}` }),
      step({ url: '{{.base}}/a' }),
      step({ bodyfile: 'none.json' }),
      step({ path: '/loop' }),
      step({ path: '/302?/', no_follow_redirect: true }),
    );
    const wanted = [
      'ECONNREFUSED',
      '"{{.base}}/a" is not an HTTP URL.',
      'Cannot read none.json.',
      'Stopped after 10 redirects.',
      'ShouldEqual 200',
    ];
    expect(await failures(suite)).toEqual(wanted.map((part) => expect.stringContaining(part)));
  });
});
