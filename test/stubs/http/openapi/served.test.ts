// The examples in the docs, as one running environment. This is also where the bundled worker loads its packages.
import { afterAll, beforeAll, expect, it } from 'vitest';
import { parse } from 'yaml';
import { validatorOf } from '../../../behaviour/generate/support.js';
import { codeBlocks } from '../../../support/docs.js';
import { startStubs } from '../../../support/stubs.js';

const [pets, people, shop, orders] = ['openapi', 'generated-data', 'matchers', 'templates'].map(
  (page) => Object.values(parse(codeBlocks(`docs/${page}.md`, 'yaml')[0]).stubs)[0],
);

const CHECKED = { oneOf: [2, 3].map((multipleOf) => ({ type: 'integer', multipleOf })) };

let stubs;

beforeAll(async () => {
  const checked = {
    request: { path: '/checked' },
    response: { generate: { jsonSchema: CHECKED, count: 50 } },
  };
  const mocks = [checked, ...[pets, people, shop, orders].flatMap((stub) => stub.mocks)].map((mock) => ({
    ...mock,
    request: { method: mock.request.body ? 'POST' : 'GET', ...mock.request },
  }));
  stubs = await startStubs(
    { stubs: { all: { kind: 'http', openapi: 'pets.json', mocks } } },
    { files: { 'pets.json': JSON.stringify(pets.openapi) } },
  );
});

afterAll(() => stubs?.down());

const get = (path) => fetch(stubs.fields('all').url + path);
const json = async (path) => (await get(path)).json();
const post = async (path, body) =>
  (await fetch(stubs.fields('all').url + path, { method: 'POST', body })).text();

it('serves an operation with new data each time, and lets a mock override it', async () => {
  const { schema } = pets.openapi.paths['/pets/{id}'].get.responses[200].content['application/json'];
  const response = await get('/v1/pets/7');
  const pet = await response.json();
  expect(response.headers.get('content-type')).toBe('application/json');
  expect([validatorOf(schema)(pet), pet.name]).toEqual([true, 'Rex']);
  expect((await json('/v1/pets/7')).id).not.toBe(pet.id);
  expect((await get('/v1/pets/0')).status).toBe(404);
});

it('generates from an example and from both kinds of schema', async () => {
  expect(Object.keys((await json('/people'))[0])).toEqual(['name', 'age', 'tags']);
  expect(await json('/users')).toHaveLength(3);
  expect(await json('/orders/1')).toSatisfy(validatorOf(people.mocks[2].response.generate.jsonSchema));
  expect(await json('/checked')).toSatisfy(validatorOf({ type: 'array', items: CHECKED, minItems: 50 }));
});

it.each([
  ['/notes', 'It is urgent.', 'one matcher'],
  ['/orders', '{"customer": {"name": "Ada"}, "items": [{"sku": "A-1", "quantity": 1}]}', 'selectors'],
  ['/orders', '{"items": [{"quantity": 101}]}', 'JSONPath'],
  ['/soap', '<Body><GetPrice xmlns="urn:example:shop"><Item>Apple</Item></GetPrice></Body>', 'XPath'],
  ['/records', 'PAY0042', 'fixed fields'],
])('matches %s with %s', async (path, body, answer) => {
  expect(await post(path, body)).toBe(answer);
});

it('renders a template, with a number as it was written', async () => {
  expect(await post('/orders/7', '{"total": 10.50}')).toMatch(
    /"id": "7",\s+"total": 10.50,\s+"receipt": "[\da-f-]{36}",\s+"due": "\d{4}-\d\d-\d\d"/,
  );
});
