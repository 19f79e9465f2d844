import { readFileSync, writeFileSync } from 'node:fs';
import { Agent } from 'node:http';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../../support/stubs.js';
import { get, open, startHttp, tally, times } from './support.js';

let running;

beforeAll(async () => {
  const declared = { request: { path: '/declared' }, response: { body: 'declared' } };
  running = await startHttp({ one: {}, three: { workers: 3 }, kept: { persist: true, mocks: [declared] } });
});

describe.each(['one', 'three'])('with %s worker(s)', (name) => {
  const agent = new Agent({ keepAlive: true, maxSockets: 24 });
  const stub = () => running[name];
  const send = (path, options) => stub().call(path, { agent, ...options });
  const texts = async (count, work) => tally((await times(count, work)).map(({ text }) => text));
  const statuses = async (count, work) => tally((await times(count, work)).map(({ status }) => status));

  test('"times" is exact under concurrency, and a spent mock gives way to older ones', async () => {
    await stub().mock(
      { response: { body: 'old' } },
      { context: { times: 100 }, response: { body: 'new', delay: '5ms' } },
    );
    expect(await texts(300, () => send('/'))).toEqual({ new: 100, old: 200 });
    expect((await stub().admin('GET /mocks')).json.map(({ state }) => state.times_count)).toEqual([100, 200]);
  });

  test('counters and history hold every request', async () => {
    await stub().mock({ response: { body: 'ok' } });
    const before = (await stub().stats()).requests;
    await times(300, () => send('/many'));
    for (let index = 0; index < 9; index++) await send(`/${index}`, { agent: false });
    expect((await stub().stats()).requests - before).toBe(309);
    expect((await stub().admin('GET /mocks')).json[0].state.times_count).toBe(309);
    const paths = (await stub().admin('GET /history')).json.map(({ request }) => request.path);
    expect(paths.slice(300).sort()).toEqual(['/0', '/1', '/2', '/3', '/4', '/5', '/6', '/7', '/8']);
  });

  test('a scenario keeps a state for each key, and each step is taken once', async () => {
    const step = (state, next) => ({
      request: { route: '/carts/{user}' },
      scenario: { name: 'cart', key: { param: 'user' }, state, next },
      response: { template: `{{ .Request.Params.user }} ${state}` },
    });
    await stub().mock(step('start', 'filled'), step('filled', 'paid'), step('paid'));
    const seen = await texts(200, (index) => send(`/carts/u${index % 50}`));
    for (let user = 0; user < 50; user++) {
      expect(seen).toMatchObject({ [`u${user} start`]: 1, [`u${user} filled`]: 1, [`u${user} paid`]: 2 });
    }
    expect(Object.keys((await stub().admin('GET /scenarios')).json.cart)).toHaveLength(50);
    await stub().admin('PUT /scenarios/cart', { key: 'u1', state: 'lost' });
    expect((await send('/carts/u1')).json.differences).toEqual([
      'scenario cart should be in "paid", but it is in "lost"',
    ]);
    await stub().admin('DELETE /scenarios');
    expect((await send('/carts/u2')).text).toBe('u2 start');
  });

  test('a capacity refuses exactly what passes it', async () => {
    await stub().mock({ capacity: { concurrent: 3, queue: 2 }, response: { delay: '1h' } });
    const connections = await times(12, () => open(stub().url));
    for (const { socket } of connections) socket.write(get('/'));
    await eventually(() =>
      expect(connections.filter(({ received }) => received.includes(' 429 '))).toHaveLength(7),
    );
    expect((await stub().admin('GET /mocks')).json[0].state.times_count).toBe(5);
    for (const { socket } of connections) socket.destroy();
  });

  test('a capacity queues, and a rate refuses', async () => {
    await stub().mock(
      { request: { path: '/queue' }, capacity: { concurrent: 2, queue: 100 }, response: { delay: '10ms' } },
      { request: { path: '/rate' }, capacity: { perSecond: 0.001, status: 503 }, response: {} },
      { request: { path: '/paced' }, capacity: { perSecond: 50, queue: 100 }, response: {} },
    );
    const startedAt = performance.now();
    expect(await statuses(20, () => send('/queue'))).toEqual({ 200: 20 });
    expect(performance.now() - startedAt).toBeGreaterThanOrEqual(100);
    expect(await statuses(10, () => send('/rate'))).toEqual({ 200: 1, 503: 9 });
    expect(await statuses(60, () => send('/paced'))).toEqual({ 200: 60 });
  });

  test('a change of mocks or tuning is in force on every connection when it returns', async () => {
    await stub().mock({ response: { base64: Buffer.from('bytes').toString('base64') } });
    expect(await texts(48, () => send('/'))).toEqual({ bytes: 48 });
    await running.stubs.tune(name, { fault: [{ rate: 1, status: 503, headers: [] }] });
    expect(await statuses(48, () => send('/'))).toEqual({ 503: 48 });
    await running.stubs.tune(name, {});
  });
});

test.each([
  [{ header: 'x-user' }, (user) => ['/', { headers: { 'X-User': user } }]],
  [{ query: 'user' }, (user) => [`/?user=${user}`]],
  [{ cookie: 'sid' }, (user) => ['/', { headers: { Cookie: `xsid=1; sid=${user.repeat(200)}` } }]],
  [{ body: 'user.id' }, (user) => ['/', { body: { user: { id: user } } }]],
])('a scenario can be keyed by %o', async (key, requestOf) => {
  const { one } = running;
  const scenario = { name: 'visit', key, state: 'start', next: 'seen' };
  await one.mock({ response: { body: 'again' } }, { scenario, response: { body: 'first' } });
  const answers = [];
  for (const user of ['a', 'b', 'a']) answers.push((await one.call(...requestOf(user))).text);
  expect(answers).toEqual(['first', 'first', 'again']);
});

describe('further workers', () => {
  async function followers() {
    const started = (await running.stubs.logs('three')).join('\n').matchAll(/runs as process (\d+)/g);
    return [...started].map(([, pid]) => Number(pid));
  }

  test('are replaced when they die, and end with their primary', async () => {
    const { stubs, three } = running;
    await three.mock({ response: { body: 'ok' } });
    process.kill((await followers())[0], 'SIGKILL');
    await eventually(async () => expect(await followers()).toHaveLength(3));
    expect((await three.stats()).lastError).toMatch(/ended \(SIGKILL\), and is being replaced/);
    await three.admin('GET /version');
    expect(tally((await times(6, () => three.call('/', { agent: false }))).map(({ text }) => text))).toEqual({
      ok: 6,
    });

    const pids = await followers();
    await stubs.crash('three');
    await eventually(() => {
      for (const pid of pids) expect(() => process.kill(pid, 0)).toThrow();
    });
  });
});

test('"sessions" takes an export of the same stub, and knows the manifest\'s mocks in it', async () => {
  const mocks = [{ response: { file: 'hello.txt' } }];
  const files = { 'hello.txt': 'hello' };
  const { first } = await startHttp({ first: { mocks } }, { files });
  await first.call('/');
  const exported = await first.admin('GET /sessions');
  const { second } = await startHttp(
    { second: { mocks, sessions: 'sessions.json' } },
    { files: { ...files, 'sessions.json': exported.text } },
  );
  expect((await second.admin('GET /sessions')).json).toEqual(exported.json);
  expect((await second.call('/')).text).toBe('hello');
});

describe('"persist"', () => {
  test('keeps sessions, counts, history and scenarios across a stop, and mocks across a crash', async () => {
    const { stubs, kept } = running;
    const step = { request: { path: '/step' }, scenario: { name: 's', state: 'start', next: 'done' } };
    await kept.admin('POST /mocks?session=second', [{ ...step, response: { json: { n: 1 }, delay: '1ms' } }]);
    await stubs.crash('kept');
    expect((await kept.call('/step')).json).toEqual({ n: 1 });
    await kept.call('/declared');
    const before = (await kept.admin('GET /sessions')).json;

    await stubs.stop('kept');
    await stubs.start();
    expect((await kept.admin('GET /sessions')).json).toEqual(before);
    expect(before.map(({ history }) => history.length)).toEqual([0, 2]);
    expect((await kept.call('/step')).status).toBe(666);
  });

  test('refuses a newer format, and leaves the file alone', async () => {
    const { stubs } = running;
    await stubs.stop('kept');
    const file = join(stubs.dataDir('kept'), 'sessions.json');
    expect(JSON.parse(readFileSync(file, 'utf8')).format).toBe(1);
    writeFileSync(file, '{"format":2}');
    await expect(stubs.start()).rejects.toThrow('is in format 2, and this stubctl reads up to 1. Upgrade');
    expect(readFileSync(file, 'utf8')).toBe('{"format":2}');
  });
});
