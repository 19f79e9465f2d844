import { beforeAll, expect, test } from 'vitest';
import { startHttp } from './support.js';

let api;
beforeAll(async () => {
  ({ api } = await startHttp({ api: {} }));
});

const latest = async (query = '') => (await api.admin(`GET /history/latest${query}`)).json;
const summary = async (query = '') => (await api.admin(`GET /mocks/summary${query}`)).json;

test('gives the newest calls, searched, with the reason for a miss and the start of each body', async () => {
  await api.mock({
    request: { method: 'GET', path: '/a' },
    response: { body: '{"n": 12345678901234567890}' },
  });
  await api.call('/a', { body: 'x'.repeat(20_000) });
  for (let n = 0; n < 101; n++) await api.call(`/a?n=${n}`);
  const { calls, ...counts } = await latest();
  expect([calls.length, counts]).toEqual([100, { found: 102, total: 102, failures: 1 }]);
  expect(calls[0]).toMatchObject({ target: '/a?n=100', response: { body: '{"n": 12345678901234567890}' } });
  expect((await latest('?search=N%3D100+get')).calls.map(({ id }) => id)).toEqual([calls[0].id]);
  expect((await latest('?failed=true')).calls).toMatchObject([
    {
      request: { body: 'x'.repeat(16_384), bytes: 20_000, truncated: true },
      failure: { differences: ['method ShouldEqual "GET", but it is "POST"'], nearestId: calls[0].mockId },
    },
  ]);
});

test('gives imported calls in the same form', async () => {
  await api.mock({ request: { path: '/a' }, response: { body: 'hi' } });
  await api.call('/b?q=1', { body: 'sent' });
  const [{ method, target, status, client, failure, request }] = (await latest()).calls;
  await api.admin('POST /sessions/import', (await api.admin('GET /sessions')).text);
  expect((await latest('?search=666')).calls).toMatchObject([
    { method, target, status, client, failure, request },
  ]);
});

test('gives mocks in brief, and changes one that has had calls only when forced', async () => {
  const many = Array.from({ length: 201 }, (_, n) => ({ request: { route: `/${n}/{id}` }, response: {} }));
  await api.mock(...many);
  await api.call('/7/x');
  expect(await summary()).toMatchObject({ found: 201, mocks: { length: 200, 0: { path: '/200/{id}' } } });
  const [{ id, ...brief }] = (await summary('?search=/7/')).mocks;
  expect(brief).toMatchObject({ method: '*', answer: '200', count: 1, declared: false });
  expect((await summary(`?search=${id}`)).found).toBe(1);
  const teapot = [{ request: { route: '/7/{id}' }, response: { status: 418 } }];
  expect((await api.admin(`PUT /mocks/${id}`, teapot)).status).toBe(409);
  await api.admin(`PUT /mocks/${id}?force=true`, teapot);
  expect((await api.call('/7/x')).status).toBe(418);
  await api.admin(`DELETE /mocks/${id}?force=true`);
  expect((await api.call('/7/x')).status).toBe(666);
});
