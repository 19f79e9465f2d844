import { randomBytes } from 'node:crypto';
import { beforeAll, describe, expect, test } from 'vitest';
import { eventually } from '../../support/stubs.js';
import { call, get, open, startHttp, tally, times } from './support.js';

const picture = randomBytes(3000);
const large = randomBytes(5 * 1024 * 1024);

const OPENAPI = `
openapi: 3.1.0
info: { title: Pets, version: "1" }
paths:
  /pets/{id}:
    get:
      responses:
        "200":
          description: A pet
          content:
            application/json:
              schema: { type: object, required: [id], properties: { id: { type: integer, minimum: 5, maximum: 5 } } }
    delete:
      responses: { "204": { description: Gone } }
  /pets/mine:
    get:
      responses:
        "200": { description: Mine, content: { application/json: { example: { name: Rex } } } }
`;

const people = {
  request: { path: '/people' },
  response: { generate: { example: { name: 'Ada', age: 36 }, max: 5 } },
};

let stubs, files, api;

beforeAll(async () => {
  const mocks = [
    'more/mocks.yml',
    people,
    { request: { path: '/large' }, response: { file: 'large.bin' } },
    { request: { method: 'DELETE', path: '/pets/1' }, response: { status: 409 } },
  ];
  ({ stubs, files, api } = await startHttp(
    { files: { mocks, openapi: 'pets.yml', debug: true }, api: { cors: { origins: 'https://app.example' } } },
    {
      settings: { seed: 42 },
      files: {
        'more/mocks.yml': '- { request: { path: /picture }, response: { file: picture.png } }',
        'more/picture.png': picture,
        'large.bin': large,
        'pets.yml': OPENAPI,
      },
    },
  ));
});

describe("the manifest's mocks", () => {
  test('generate new objects each time, and the same ones again under a seed', async () => {
    const first = [(await files.call('/people')).json, (await files.call('/people')).json];
    expect(first[0][0]).toEqual({ name: expect.stringMatching(/^[A-Z0-9]{12}$/), age: expect.any(Number) });
    expect(first[0]).not.toEqual(first[1]);
    await stubs.crash('files');
    expect([(await files.call('/people')).json, (await files.call('/people')).json]).toEqual(first);
  });

  test('send files byte for byte, typed by their name and found beside the file that names them', async () => {
    const small = await files.call('/picture');
    expect([small.headers['content-type'], small.bytes.equals(picture)]).toEqual(['image/png', true]);
    expect((await files.call('/large')).bytes.equals(large)).toBe(true);
    const head = await files.call('/large', { method: 'HEAD' });
    expect([head.headers['content-length'], head.text]).toEqual([String(large.length), '']);
  });

  test('serve an OpenAPI document, and override single operations', async () => {
    expect((await files.call('/pets/7')).json).toMatchObject({ id: 5 });
    expect((await files.call('/pets/mine')).json).toEqual({ name: 'Rex' });
    expect((await files.call('/pets/7', { method: 'DELETE' })).status).toBe(204);
    expect((await files.call('/pets/1', { method: 'DELETE' })).status).toBe(409);
  });

  test('outlive resets, new sessions, and an export that is imported again', async () => {
    await files.admin('POST /reset');
    await files.admin('POST /sessions?name=next');
    expect(
      (await files.admin('POST /sessions/import', (await files.admin('GET /sessions')).text)).status,
    ).toBe(200);
    expect((await files.call('/picture')).status).toBe(200);
  });

  test('log every response under "debug"', async () => {
    await files.call('/pets/mine');
    await eventually(async () =>
      expect((await stubs.logs('files')).join('\n')).toMatch(/Rex.*GET \/pets\/mine 200/),
    );
  });
});

describe('bodies', () => {
  test('keep numbers as they were written, in replies, templates, mocks and history', async () => {
    const numbers = '{"id":12345678901234567890,"price":0.00}';
    await api.mock(`
      - { request: { path: /json }, response: { json: { id: 12345678901234567890, price: 0.00 } } }
      - { request: { path: /echo }, response: { template: "{{ toJson .Request.Body }}" } }
    `);
    expect((await api.call('/json')).text).toBe(numbers);
    expect((await api.call('/echo', { body: numbers })).text).toBe(numbers);
    expect((await api.admin('GET /mocks')).text).toContain(numbers);
    expect((await api.admin('GET /history')).text).toContain(`"body":${numbers}`);
    const yaml = await api.admin('GET /mocks', undefined, { headers: { Accept: 'application/x-yaml' } });
    expect(yaml.text).toMatch(/id: 12345678901234567890\n +price: 0.00\n/);
  });

  test("show a template the whole request, and keep a client's text within its header", async () => {
    const fields = [
      'Method',
      'Path',
      'Params.id',
      'QueryParams.Get "q"',
      'Headers.Get "x-a"',
      'Body.n',
      'Origin',
    ];
    const template = `${fields.map((field) => `{{ .Request.${field} }}`).join(' ')} {{ index .Request.Headers "X-A" 0 }}`;
    await api.mock({
      request: { route: '/things/{id}' },
      response: { template, headers: { Location: '/things/{{ .Request.Params.id }}' } },
    });
    const { text } = await api.call('/things/zo%C3%AB?q=a+b', { body: { n: 1 }, headers: { 'X-a': 'b' } });
    expect(text).toBe('POST /things/zo%C3%AB zoë a b b 1 127.0.0.1 b');
    const { headers } = await api.call('/things/1%0D%0AB:%20a', { body: {}, headers: { 'X-A': 'b' } });
    expect([headers.location, headers.b]).toEqual(['/things/1  B: a', undefined]);
  });

  test('are framed by the stub, whatever the mock says', async () => {
    const headers = { 'Content-Length': '999', 'Transfer-Encoding': 'chunked', 'Set-Cookie': ['a=1', 'b=2'] };
    await api.mock({ response: { body: 'zoë', headers } });
    expect(await api.call('/')).toMatchObject({
      text: 'zoë',
      headers: {
        'content-length': '4',
        'set-cookie': ['a=1', 'b=2'],
        'content-type': 'text/plain; charset=utf-8',
      },
    });
  });

  test('are matched by XPath and JSONPath', async () => {
    const soap = (id) =>
      `<s:Envelope xmlns:s="urn:s"><s:Body><Get xmlns="urn:p"><id>${id}</id></Get></s:Body></s:Envelope>`;
    await api.mock(
      { request: { body: [{ xpath: '//Get/id', value: '7' }] }, response: { body: 'xml' } },
      { request: { body: [{ jsonPath: '$.items[?@.n > 1]' }] }, response: { body: 'json' } },
    );
    expect((await api.call('/', { body: soap(7) })).text).toBe('xml');
    expect((await api.call('/', { body: { items: [{ n: 2 }] } })).text).toBe('json');
    expect((await api.call('/', { body: soap(8) })).status).toBe(666);
  });
});

describe('a request that nothing matches', () => {
  test('is told the nearest mock and what differed', async () => {
    const request = {
      method: 'POST',
      route: '/orders/{id}',
      query_params: { v: '2' },
      headers: { 'x-key': 'k' },
    };
    await api.mock({ request: { ...request, body: { qty: '1' } }, response: {} }, people);
    const { status, json } = await api.call('/order/7?v=1', { method: 'PUT', body: { qty: 2 } });
    expect([status, json.message, json.nearest[0].request.route]).toEqual([
      666,
      'No mock found matching the request',
      '/orders/{id}',
    ]);
    expect(json.differences).toEqual([
      'method ShouldEqual "POST", but it is "PUT"',
      'path should fit "/orders/{id}", but it is "/order/7"',
      'query parameter v ShouldEqual "2", but it is "1"',
      'header X-Key ShouldEqual "k", but it is missing',
      'body qty ShouldEqual "1", but it is "2"',
    ]);
    expect((await api.stats()).lastError).toBe('No mock answers PUT /order/7');
  });
});

describe('delays and slow links', () => {
  async function timed(work) {
    const startedAt = performance.now();
    await work();
    return performance.now() - startedAt;
  }

  test('never end early', async () => {
    await api.mock(
      { request: { path: '/wait' }, response: { delay: '60ms' } },
      { request: { path: '/slow' }, response: { body: 'x'.repeat(1024), bandwidth: '8KB/s' } },
    );
    expect(await timed(() => api.call('/wait'))).toBeGreaterThanOrEqual(60);
    expect(await timed(() => api.call('/slow'))).toBeGreaterThanOrEqual(120);
  });

  test('hold no thread', async () => {
    await api.mock({ response: { body: 'now' } }, { request: { path: '/hour' }, response: { delay: '1h' } });
    const waiting = await times(200, () => open(api.url));
    for (const { socket } of waiting) socket.write(get('/hour'));
    expect((await api.call('/')).text).toBe('now');
    expect(waiting.map(({ received }) => received).join('')).toBe('');
    for (const { socket } of waiting) socket.destroy();
  });

  test("count from the request's arrival, so that those of pipelined requests overlap", async () => {
    await api.mock({ response: { delay: '300ms' } });
    const { socket, closed } = await open(api.url);
    // One after the other these would take 150 s, which is longer than a test may.
    socket.end(get('/').repeat(500));
    expect((await closed).received.match(/200 OK/g)).toHaveLength(500);
  });
});

// A chunked request takes its connection to node:http.
describe.each([
  ['the quick path', get('/')],
  ['node:http', `${get('/', 'Transfer-Encoding: chunked\r\n')}0\r\n\r\n`],
])('a fault on %s', (_name, request) => {
  async function strike(type) {
    await api.mock({ response: { body: '0123456789', fault: { type } } });
    const connection = await open(api.url);
    connection.socket.write(request);
    return connection;
  }

  test.each([
    ['reset', /^$/, 'ECONNRESET'],
    ['empty', /^$/, undefined],
    ['cut', /Content-Length: 10\r\n.*\r\n\r\n01234$/s, undefined],
  ])('can be "%s"', async (type, received, error) => {
    expect(await (await strike(type)).closed).toMatchObject({
      received: expect.stringMatching(received),
      error,
    });
  });

  test('can hang until the client leaves', async () => {
    const connection = await strike('hang');
    await eventually(async () =>
      expect((await api.admin('GET /history')).json[0].context.fault).toBe('hang'),
    );
    expect(connection.socket.closed).toBe(false);
    connection.socket.end();
    expect((await connection.closed).received).toBe('');
  });
});

describe('faults', () => {
  test('strike at their rates, and are counted', async () => {
    const before = (await api.stats()).faults;
    await api.mock({
      response: {
        fault: [
          { rate: '20%', status: 503 },
          { rate: '30%', status: 500, body: 'oops' },
        ],
      },
    });
    const { socket, closed } = await open(api.url);
    socket.end(get('/').repeat(2000));
    const counts = tally((await closed).received.match(/(?<=HTTP\/1\.1 )\d+/g));
    expect(counts[503] / 2000).toBeCloseTo(0.2, 1);
    expect(counts[500] / 2000).toBeCloseTo(0.3, 1);
    expect((await api.stats()).faults - before).toBe(counts[500] + counts[503]);
  });

  test("and delays of the stub replace its mocks' own, on open connections", async () => {
    await api.mock({ response: { delay: '1h' } });
    await stubs.tune('api', { delay: { minMs: 0, maxMs: 0 } });
    expect((await api.call('/')).status).toBe(200);
    await stubs.tune('api', {
      delay: { minMs: 0, maxMs: 0 },
      fault: [{ rate: 1, status: 502, headers: [] }],
    });
    expect(await api.call('/')).toMatchObject({ status: 502, reused: true });
    await stubs.tune('api', {});
  });
});

describe('CORS', () => {
  const from = (origin, more) => ({ headers: { Origin: origin, ...more } });
  const asking = { 'Access-Control-Request-Method': 'PUT', 'Access-Control-Request-Headers': 'x-key' };

  test('answers preflights and marks replies, for the origins that are listed', async () => {
    await api.mock({ request: { method: 'GET' }, response: { headers: { ETag: '1' } } });
    expect(await api.call('/', { method: 'OPTIONS', ...from('https://app.example', asking) })).toMatchObject({
      status: 204,
      headers: { 'access-control-allow-methods': 'PUT', 'access-control-allow-headers': 'x-key' },
    });
    expect((await api.call('/', from('https://app.example'))).headers).toMatchObject({
      'access-control-allow-origin': 'https://app.example',
      'access-control-expose-headers': 'ETag',
    });
    expect(
      (await api.call('/', { method: 'OPTIONS', ...from('https://other.example', asking) })).status,
    ).toBe(403);
    expect((await api.call('/', from('https://other.example'))).headers).not.toHaveProperty(
      'access-control-allow-origin',
    );
  });

  test('is off by default', async () => {
    const { headers } = await call(`${files.url}/picture`, from('https://app.example'));
    expect(headers).not.toHaveProperty('access-control-allow-origin');
  });
});
