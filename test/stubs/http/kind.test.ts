import { describe, expect, test } from 'vitest';
import { http } from '../../../src/stubs/http/kind.js';
import { load, problemsOf } from '../../support/manifest.js';

const manifestOf = (keys) => ({ stubs: { api: { kind: 'http', ...keys } } });

async function planOf(keys, exposed = false) {
  const { stubs } = await load(manifestOf(keys));
  return http.plan(stubs[0].config, { name: 'api', containers: false, exposed, secret: () => 'SECRET' });
}

describe('the plan', () => {
  test('has a token for the admin API only when other machines can reach it', async () => {
    expect((await planOf({})).values).toBeUndefined();
    expect(await planOf({}, true)).toMatchObject({
      values: { adminToken: 'SECRET' },
      worker: { config: { admin: { token: 'SECRET' } } },
    });
  });

  test('suggests a request that a mock answers', async () => {
    const mocks = [{ method: 'POST', path: '/a' }, { path: '/b;c' }, { route: '/people/{id}' }];
    const plan = await planOf({ mocks: mocks.map((request) => ({ request, response: {} })) });
    expect(plan.tryIt).toBe('curl {url}/people/1');
  });

  test('suggests none that would be refused for want of a client certificate', async () => {
    expect((await planOf({ tls: true })).tryIt).toBe('curl --insecure {url}/_status/healthz');
    expect((await planOf({ tls: { mutual: true } })).tryIt).toBeUndefined();
  });
});

describe('a wrong stub', () => {
  const response = {};

  test.each([
    [{}, 'mocks[0]: A mock needs a "response", a "dynamic_response" or a "proxy".'],
    [{ response, proxy: { host: 'http://a' } }, 'mocks[0]: Give only one of "response" and "proxy".'],
    [{ response: { body: 'a', json: 1 } }, 'response: Give only one of "body" and "json".'],
    [{ response: { status: 99 } }, 'response.status: Expected a status from 200 to 999, not 99.'],
    [{ response: { headers: { 'a b': 'c' } } }, "A header's name is letters, digits and signs"],
    [{ response: { file: 'gone.png' } }, 'response.file: Cannot read gone.png. It does not exist.'],
    [{ response: { template: 'a', headers: { A: '{{ nope }}' } } }, 'response.headers.A: '],
    [{ response: { fault: { rate: '1%' } } }, 'response.fault: Give either a "status"'],
    [{ response: { fault: { type: 'rest' } } }, 'fault.type: Cannot be "rest". Did you mean "reset"?'],
    [{ response: { delay: '-1s' } }, 'response.delay: Expected a duration such as 250ms or 1.5s, not "-1s".'],
    [{ response, request: { path: '/a', route: '/a' } }, 'request.route: Give "path" or "route", not both.'],
    [{ response, request: { route: 'a' } }, 'request.route: A route starts with "/".'],
    [{ response, request: { route: '/{a' } }, 'A parameter is a name in braces, such as {id}.'],
    [{ response, request: { route: '/{a}/{a}' } }, '{a} stands twice. Rename one.'],
    [{ response, capacity: {} }, 'capacity: Give "concurrent", "perSecond" or both.'],
    [{ response, scenario: { name: 'a' } }, 'scenario: Give "state", "next" or both.'],
    [
      { response, request: { route: '/{user}' }, scenario: { name: 'a', next: 'b', key: { param: 'usr' } } },
      'scenario.key.param: The mock\'s route has no {usr}. Did you mean "user"?',
    ],
    [{ dynamic_response: { engine: 'go_template', script: '{{' } }, 'dynamic_response.script: '],
    [{ dynamic_response: { engine: 'lua', script: 'retur 1' } }, 'This is not valid Lua: line 1'],
    [{ proxy: { host: 'example.com' } }, 'proxy.host: Expected a URL that starts with http:// or https://.'],
    [{ proxy: { host: 'http://a:b@c' } }, 'proxy.host: Take the credentials out of this URL.'],
  ])('is refused for the mock %j', async (mock, message) => {
    expect(await problemsOf(manifestOf({ mocks: [mock] }))).toEqual([expect.stringContaining(message)]);
  });

  test('is told the line in its file of mocks', async () => {
    const files = { 'mocks.yml': '- response: {}\n- respons: {}\n' };
    expect(await problemsOf(manifestOf({ mocks: 'mocks.yml' }), { files })).toContain(
      'mocks.yml:2:3: [1].respons: Unknown key. Did you mean "response"?',
    );
  });

  test.each([
    [{ mocks: 'gone.yml' }, 'Cannot read gone.yml.'],
    [{ sessions: '.' }, 'Cannot read sessions.yml.'],
    [{ cors: { origins: 'https://a.example/' } }, 'Expected an origin with no path'],
    [{ workers: 0 }, 'Expected a whole number from 1 to 64'],
    [{ port: 8080, adminPort: 8080 }, '8080'],
  ])('is refused for %j', async (keys, message) => {
    expect(await problemsOf(manifestOf(keys))).toEqual([expect.stringContaining(message)]);
  });
});
