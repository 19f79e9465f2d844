import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { bundleFile } from '../../../src/base/package.js';
import { configFromVariables } from '../../../src/stubs/http/docmock/variables.js';
import { launch } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';
import { eventually } from '../../support/stubs.js';
import { call, listen } from './support.js';

const run = (env) => launch(process.execPath, [bundleFile('docmock.entry')], { env, cwd: folderWith() });

async function docmock(env) {
  const probe = createServer();
  const address = `127.0.0.1:${await listen(probe)}`;
  await once(probe.close(), 'close');
  const { child, output, result } = run({ ...env, STUBCTL_LISTEN: address });
  onTestFinished(() => child.kill() && result);
  await eventually(() => expect(output.stdout + output.stderr).toContain('ready'));
  return { output, call: (path, options) => call(`http://${address}${path}`, options) };
}

test('serves 1 to MAX objects like the example, and logs them under DEBUG', async () => {
  const example = '{"name":"Ada","ok":true,"none":null,"tags":["a"]}';
  const stub = await docmock({ ENDPOINT: 'people', BJSON: btoa(example), MAX: '2', DEBUG: 'True' });
  const lengths = new Set();
  for (let count = 0; count < 40; count++) lengths.add((await stub.call('/people')).json.length);
  expect([...lengths].sort()).toEqual([1, 2]);
  const [first] = (await stub.call('/people')).json;
  expect(first).toEqual({
    name: expect.stringMatching(/^[A-Z0-9]{12}$/),
    ok: expect.any(Boolean),
    none: null,
    tags: expect.any(Array),
  });
  await eventually(() => expect(stub.output.stdout).toContain(first.name));
  expect((await stub.call('/_status/healthz')).text).toBe('healthy');
  expect((await stub.call('/other')).status).toBe(404);
  expect((await stub.call('/_status/healthz', { method: 'POST' })).status).toBe(404);
  expect((await stub.call('/people', { method: 'POST' })).status).toBe(405);
});

test("takes its endpoint from a schema's file, and counts in a double of Redis", async () => {
  const counters = {};
  const redis = createServer((socket) =>
    socket.on('data', (bytes) => {
      for (const [, name, by] of String(bytes).matchAll(/INCRBY\r\n\$\d+\r\n(\w+)\r\n\$\d+\r\n(\d+)/g)) {
        counters[name] = (counters[name] ?? 0) + Number(by);
        socket.write(`:${counters[name]}\r\n`);
      }
    }),
  );
  onTestFinished(() => redis.close());
  const folder = folderWith({ 'schema.json': '{"endpoint":"/cars","schema":{"doors":{"type":"number"}}}' });
  const stub = await docmock({
    SCHEMA: join(folder, 'schema.json'),
    REDIS: `127.0.0.1:${await listen(redis)}`,
  });
  for (let count = 0; count < 3; count++)
    expect((await stub.call('/cars')).json[0]).toEqual({ doors: expect.any(Number) });
  await eventually(() => expect(counters).toEqual({ http_request: 3, http_response: 3 }));
});

test('reads its defaults and its dependencies', async () => {
  const config = await configFromVariables({ JSON: '{"a":1}', DEPENDENCIES: 'http://a:5000/x, http://b' });
  expect(config.mocks.at(-1)).toMatchObject({
    request: { path: { value: '/test' } },
    answer: { body: { generate: { count: { min: 1, max: 20 } } } },
  });
  expect(config.dependencies).toEqual(['http://a:5000/x', 'http://b']);
});

test.each([
  [{ JSON: '{"a":' }, /^JSON:1:\d+: This is not valid YAML/],
  [{ JSON: 'text' }, /^JSON must hold a JSON object/],
  [{ JSON: '{"a":1}', MAX: 'many' }, /^MAX: Expected a whole number/],
  [{ JSON: '{"a":1}', DEPENDENCIES: 'db' }, /^DEPENDENCIES: Expected a URL/],
  [{ SCHEMA: 'missing.json' }, /^missing.json: Cannot read this file/],
])('refuses %o', async (env, message) => {
  await expect(configFromVariables(env)).rejects.toThrow(message);
});

test.each([
  [{ REDIS: 'a b' }, 'REDIS must be HOST or HOST:PORT.'],
  [
    { STUBCTL_LISTEN: '127.0.0.1:99999' },
    'STUBCTL_LISTEN must be an address and a port, such as 0.0.0.0:5000.',
  ],
])('exits with 2 and one line for %o', async (env, line) => {
  expect(await run({ JSON: '{"a":1}', ...env }).result).toMatchObject({ code: 2, stderr: `${line}\n` });
});
