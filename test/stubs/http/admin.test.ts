import { createServer } from 'node:http';
import { beforeAll, describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { packageFile } from '../../../src/base/package.js';
import { guard } from '../../../src/stubs/http/admin/guard.js';
import { get, listen, open, startHttp } from './support.js';

let stubs, api, small;

beforeAll(async () => {
  ({ stubs, api, small } = await startHttp({ api: {}, small: { history: { entries: 5, bytes: '64KB' } } }));
});

const at = (path, more = {}) => ({ request: { path }, response: { body: path }, ...more });
const mocks = async () => (await api.admin('GET /mocks')).json;
const paths = async () => (await mocks()).map(({ request }) => request.path.value);

describe('mocks', () => {
  test("are shown in Smocker's form, as JSON or YAML", async () => {
    await api.mock({
      request: { path: '/a', headers: { 'X-A': 1 } },
      response: { body: 404, delay: 10_000_000 },
    });
    const shown = {
      request: {
        path: { matcher: 'ShouldEqual', value: '/a' },
        method: { matcher: 'ShouldMatch', value: '.*' },
        headers: { 'X-A': [{ matcher: 'ShouldEqual', value: '1' }] },
      },
      response: { body: '404', status: 200, delay: { min: 10_000_000, max: 10_000_000 } },
      context: {},
      state: { id: expect.any(String), times_count: 0, locked: false, creation_date: expect.any(String) },
    };
    expect(await mocks()).toEqual([shown]);
    const yaml = await api.admin('GET /mocks', undefined, { headers: { Accept: 'application/x-yaml' } });
    expect(parse(yaml.text)).toEqual([shown]);
    await api.mock(yaml.text);
    expect(await mocks()).toEqual([shown]);
  });

  test('of a batch with a bad one are all refused, with the field named, and nothing is reset', async () => {
    await api.mock(at('/old'));
    const batch = '- { request: { path: /new }, response: {} }\n- response: { stats: 200 }\n';
    expect(await api.admin('POST /mocks?reset=true', batch)).toMatchObject({
      status: 400,
      json: { message: 'body:2:15: [1].response.stats: Unknown key. Did you mean "status"?' },
    });
    expect((await api.admin('POST /mocks', '[{')).status).toBe(400);
    expect(await paths()).toEqual(['/old']);
  });

  test.each([
    { file: packageFile('package.json') },
    { generate: { example: packageFile('package.json') } },
    { generate: { jsonSchema: { $ref: packageFile('package.json') } } },
  ])('cannot read a file: %j', async (response) => {
    expect(await api.admin('POST /mocks', [{ response }])).toMatchObject({
      status: 400,
      text: expect.stringMatching(/file/),
    });
  });

  test('can be changed or deleted until their session is called', async () => {
    await api.mock(at('/a'), at('/b'));
    const [b, a] = (await mocks()).map(({ state }) => state.id);
    expect((await api.admin(`PUT /mocks/${a}`, [at('/c')])).json.state.id).toBe(a);
    expect((await api.admin('DELETE /mocks/none')).status).toBe(404);
    expect((await api.call('/c')).text).toBe('/c');
    expect((await api.admin(`DELETE /mocks/${b}`)).status).toBe(409);
    await api.admin('DELETE /history');
    await api.admin(`DELETE /mocks/${b}`);
    expect(await paths()).toEqual(['/c']);
  });

  test('that are locked survive sessions and resets, until one is forced', async () => {
    await api.mock(at('/a'), at('/b'), at('/c'));
    const [c, b] = (await mocks()).map(({ state }) => state.id);
    expect((await api.admin('POST /mocks/lock', [b, c])).json.map(({ state }) => state.locked)).toEqual([
      true,
      true,
    ]);
    await api.call('/b');
    await api.admin('POST /sessions');
    expect((await mocks()).map(({ state }) => [state.id, state.times_count])).toEqual([
      [c, 0],
      [b, 0],
    ]);
    await api.admin('POST /mocks/unlock', [c]);
    await api.admin('POST /reset');
    expect(await paths()).toEqual(['/b']);
    await api.admin('POST /reset?force=true');
    expect(await paths()).toEqual([]);
  });
});

describe('sessions', () => {
  test('are verified by their counts and their history', async () => {
    await api.mock(at('/once', { context: { times: 1 } }), at('/unused'));
    await api.call('/once');
    expect((await api.admin('POST /sessions/verify')).json).toEqual({
      mocks: {
        verified: true,
        all_used: false,
        message: "Some mocks don't match expectations",
        unused: [expect.objectContaining({ response: expect.objectContaining({ body: '/unused' }) })],
      },
      history: { verified: true, message: 'History is clean' },
    });
    expect((await api.call('/once')).json).toMatchObject({
      message: 'Matching mock found but was exceeded',
      nearest: [{}],
    });
    expect((await api.admin('POST /sessions/verify')).json).toMatchObject({
      mocks: { verified: false, failures: [{ state: { times_count: 2 } }] },
      history: { verified: false, failures: [{ response: { status: 666 } }] },
    });
  });

  test('can be exported, imported and deleted, and only the newest serves', async () => {
    await api.mock(at('/a'));
    await api.call('/a?x=1', { body: { n: 1 } });
    const { session } = (await api.admin('POST /mocks?session=second', [at('/b')])).json;
    expect((await api.call('/a')).status).toBe(666);
    const exported = await api.admin('GET /sessions');
    await api.admin('POST /reset');
    expect((await api.admin('GET /sessions')).json).toEqual([]);
    expect((await api.admin('POST /sessions/import', exported.text)).json).toHaveLength(2);
    expect((await api.admin('GET /sessions')).json).toEqual(exported.json);
    expect((await api.admin('POST /sessions/verify')).json.history.verified).toBe(false);
    await api.admin(`DELETE /sessions/${session.id}`);
    expect((await api.call('/a')).status).toBe(200);
    expect((await api.admin(`GET /history?session=${session.id}`)).status).toBe(404);
  });

  test('stay as they were after a bad import', async () => {
    await api.mock(at('/a'));
    const { status, json } = await api.admin('POST /sessions/import', [{ id: 'x', mocks: [{}] }]);
    expect([status, json.message]).toEqual([
      400,
      expect.stringContaining('[0].mocks[0]: A mock needs a "response"'),
    ]);
    expect(await paths()).toEqual(['/a']);
  });
});

describe('the history', () => {
  const kept = async () => (await small.admin('GET /history')).json.map(({ request }) => request.path);

  test('is bounded by default, and eviction fails no request', async () => {
    await api.mock({ response: {} });
    const { socket, closed } = await open(api.url);
    socket.end(get('/').repeat(3000));
    expect((await closed).received.match(/200 OK/g)).toHaveLength(3000);
    expect((await api.admin('GET /history')).json).toHaveLength(1000);
  });

  test('is bounded in entries and in bytes, yet remembers that there was a failure', async () => {
    await small.mock({ request: { route: '/{n}' }, response: {} });
    await small.call('/no/mock');
    for (let n = 1; n <= 7; n++) await small.call(`/${n}`);
    expect(await kept()).toEqual(['/3', '/4', '/5', '/6', '/7']);
    for (const name of ['a', 'b', 'c']) await small.call(`/${name}`, { body: 'x'.repeat(30_000) });
    expect(await kept()).toEqual(['/b', '/c']);
    expect((await small.admin('POST /sessions/verify')).json.history.verified).toBe(false);
  });

  test('cuts large bodies, and survives deep ones', async () => {
    await api.mock({ response: {} });
    await api.call('/', { body: 'x'.repeat(2 * 1024 ** 2) });
    await api.call('/', { body: '['.repeat(50_000) + ']'.repeat(50_000) });
    const [large, deep] = (await api.admin('GET /history')).json;
    expect([large.context.truncated, large.request.body_string.length]).toEqual([true, 1024 ** 2]);
    expect(deep.request.body).toBeTypeOf('string');
  });

  test('is summed up as a diagram, with proxies in it', async () => {
    const upstream = createServer((_request, response) => response.end());
    await api.mock({ proxy: { host: `http://127.0.0.1:${await listen(upstream)}` } });
    await api.call('/a?x=1', { headers: { From: 'shop', To: 'bank' } });
    upstream.close().closeAllConnections();
    const arrows = (await api.admin('GET /history/summary?src=from&dest=to')).json;
    expect(arrows.map(({ from, to, message }) => `${from}>${to} ${message}`)).toEqual([
      'shop>Smocker GET /a?x=1',
      'Smocker>bank GET /a?x=1',
      'bank>Smocker 200',
      'Smocker>shop 200',
    ]);
    expect((await api.admin('GET /history?filter=(')).status).toBe(400);
  });
});

describe('access', () => {
  test.each([
    { Origin: 'https://site.example' },
    { 'Sec-Fetch-Site': 'cross-site' },
    { Host: 'site.example:80' },
  ])('is refused to a web page: %o', async (headers) => {
    await api.mock(at('/a'));
    expect((await api.admin('POST /reset', undefined, { headers })).status).toBe(403);
    expect(await paths()).toEqual(['/a']);
  });

  test.each(['localhost:8081', '[::1]:8081', 'people:8081'])(
    'is given to a script that calls %s',
    async (Host) => {
      expect((await api.admin('GET /version', undefined, { headers: { Host } })).json.app_name).toBe(
        'stubctl',
      );
    },
  );

  test('needs the token where there is one', () => {
    expect(() => guard({ host: 'localhost' }, 'secret')).toThrow('Send "Authorization: Bearer TOKEN"');
    expect(() => guard({ authorization: 'Bearer other' }, 'secret')).toThrow();
    expect(() =>
      guard({ host: 'stubs.example.com', authorization: 'Bearer secret' }, 'secret'),
    ).not.toThrow();
  });

  test('is also had through the control API', async () => {
    await stubs.control('api', '/admin/mocks?reset=true', { method: 'POST', body: [at('/a')] });
    expect(await stubs.control('api', '/admin/mocks')).toHaveLength(1);
  });

  test('to a route that does not exist suggests one', async () => {
    expect(await api.admin('GET /mock')).toMatchObject({
      status: 404,
      json: { message: 'There is no GET /mock. Did you mean "GET /mocks"?' },
    });
    expect((await api.admin('GET /reset')).status).toBe(405);
  });
});
