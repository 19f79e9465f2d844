import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { startHttp } from './support.js';

let api;

beforeAll(async () => {
  ({ api } = await startHttp({ api: {} }));
});

const scripted = (engine, script, route = '/{id}') => ({
  request: { route },
  dynamic_response: { engine, script },
});

async function run(engine, script, options) {
  await api.mock(scripted(engine, script));
  return api.call('/7?name=Ada', options);
}

describe('templates', () => {
  test('give a response as YAML or JSON', async () => {
    const yaml =
      'status: 201\nheaders: { X-Id: [{{ .Request.Params.id }}, b] }\nbody: {{ .Request.Method | lower }}';
    expect(await run('go_template', yaml)).toMatchObject({
      status: 201,
      headers: { 'x-id': '7, b' },
      text: 'get',
    });
    const json = '{"body": {"price": 0.00, "name": {{ .Request.QueryParams.Get "name" | toJson }} }}';
    expect((await run('go_template_json', json)).text).toBe('{"price":0.00,"name":"Ada"}');
  });

  test('may give long YAML', async () => {
    expect((await run('go_template_yaml', 'body: {{ repeat 50000 "x" }}')).text).toHaveLength(50_000);
  });

  test.each([
    ['go_template', 'body: [', 'This is not valid YAML'],
    ['go_template_json', '{', "The script's output is not JSON"],
    ['go_template', 'status: 42', '"status" is 42. Give a number from 200 to 999.'],
    ['go_template', 'delay: soon', '"delay" is "soon". Give a time of up to 24h, such as "10ms".'],
    ['go_template', 'headers: { a b: c }', '"a b" cannot be the name of a header.'],
    ['go_template', '{{ range 1000000000 }}{{ range 1000000000 }}{{ end }}{{ end }}', 'limit'],
  ])('that fail are a 601: %s %s', async (engine, script, message) => {
    const { status, json } = await run(engine, script);
    expect([status, json.message]).toEqual([601, expect.stringContaining(message)]);
  });
});

describe('Lua', () => {
  test("sees the request, and has Smocker's libraries", async () => {
    const script = `
      local math = require "math"
      local names = {}
      for name in request.query_params() do names[#names + 1] = name end
      return { status = 202, delay = { min = "0", max = "1ms" }, body = {
        id = request.params.id, big = request.body.big, half = 10 / 2, names = names, power = math.pow(2, 3),
        first = unpack(request.headers["X-A"]), upper = request.method:upper(),
      } }`;
    expect(
      await run('lua', script, { body: '{"big":1234567890123456789}', headers: { 'x-a': 'b' } }),
    ).toMatchObject({
      status: 202,
      text: '{"big":1234567890123456789,"first":"b","half":5,"id":"7","names":["name"],"power":8,"upper":"POST"}',
    });
  });

  test('gets and gives any text unchanged', async () => {
    await api.mock(scripted('lua', 'return { body = { request.body_string, request.body.text } }'));
    const text = fc.oneof(
      fc.string({ unit: 'binary' }),
      fc.string({ unit: fc.constantFrom('"', '\\', '\0', '\n', '1') }),
    );
    await fc.assert(
      fc.asyncProperty(text, async (given) => {
        const body = JSON.stringify({ text: given });
        expect((await api.call('/1', { body })).json).toEqual([body, given]);
      }),
      { numRuns: 60 },
    );
  });

  test('has no files, processes or loaders, and keeps nothing between runs', async () => {
    const script = `
      local found = tostring(io or os.execute or os.getenv or load or dofile or package or debug or seen or string.seen)
      seen, string.seen = true, true
      return { body = found }`;
    await run('lua', script);
    expect((await api.call('/1')).text).toBe('nil');
  });

  test.each([
    ['error("no stock")', 'script:1: no stock'],
    ['return 1', 'The script must give a map'],
    ['require "io"', 'there is no module "io"'],
    ['local t = {} t.t = t return t', 'the result holds itself'],
    ['return { body = ("x"):rep(1 << 28) }', 'not enough memory'],
  ])('that fails is a 601: %s', async (script, message) => {
    const { status, json } = await run('lua', script);
    expect([status, json.message]).toEqual([601, expect.stringContaining(message)]);
  });

  test('that does not compile is refused', async () => {
    await expect(api.mock(scripted('lua', 'return {'))).rejects.toThrow(
      'dynamic_response.script: This is not valid Lua: line 1: unexpected symbol near <eof>.',
    );
  });

  test('that never ends is stopped, and keeps no other mock waiting', async () => {
    await api.mock(
      scripted('lua', 'while true do pcall(function() while true do end end) end', '/endless'),
      scripted('lua', 'return { body = "fine" }', '/fine'),
      { request: { path: '/static' }, response: { body: 'static' } },
    );
    const finished = [];
    await Promise.all(
      ['/endless', '/static'].map(async (path) => finished.push((await api.call(path)).text)),
    );
    expect(finished).toEqual([
      'static',
      expect.stringContaining('The Lua script ran for longer than the limit of 1s.'),
    ]);
    expect((await api.call('/fine')).text).toBe('fine');
  });
});

test('a regular expression cannot run away', async () => {
  await api.mock({ request: { body: { matcher: 'ShouldMatch', value: '^(a+)+$' } }, response: {} });
  expect((await api.call('/', { body: `${'a'.repeat(5000)}!` })).status).toBe(666);
});
