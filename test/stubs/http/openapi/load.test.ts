import { expect, it } from 'vitest';
import { loadOpenApi } from '../../../../src/stubs/http/openapi/load.js';
import { drawn, sourceOf } from '../../../behaviour/generate/support.js';

async function loaded(document, files) {
  const { source, problems } = sourceOf(document, files);
  return { operations: await loadOpenApi(source), problems: problems() };
}

const withResponses = (responses, more) => ({
  openapi: '3.0.3',
  paths: { '/a': { get: { responses } } },
  ...more,
});
const withContent = (content, more) => withResponses({ 200: { content } }, more);
const only = async (document, files) => (await loaded(document, files)).operations[0];

async function valuesOf(schema, schemas) {
  const { generate } = await only(
    withContent({ 'application/json': { schema } }, { components: { schemas } }),
  );
  return drawn(generate, 60);
}

it('gives every operation under its server, with the fewest parameters first', async () => {
  const { operations } = await loaded(`
    openapi: 3.1.0
    servers: [{ url: "{scheme}://example.com:8443/{base}/", variables: { base: { default: v2 } } }]
    paths:
      x-note: ignored
      /pets/{id}: { parameters: [], get: {}, delete: { servers: [{ url: /admin }] } }
      /pets/mine: { servers: [{ url: "https://example.com" }], get: {} }`);
  expect(operations.map(({ method, route }) => `${method} ${route}`)).toEqual([
    'GET /pets/mine',
    'GET /v2/pets/{id}',
    'DELETE /admin/pets/{id}',
  ]);
});

it.each([
  [['404', '202', '201', 'default'], 201],
  [['2XX', '400'], 200],
  [['400', 'default'], 200],
  [['404', '302', '101'], 302],
])('of the responses %j answers %i', async (keys, status) => {
  expect(await only(withResponses(Object.fromEntries(keys.map((key) => [key, {}]))))).toMatchObject({
    status,
  });
});

it.each([
  [
    { 'text/csv': { example: 'a' }, 'application/hal+json': { example: { a: 1 } } },
    'application/hal+json',
    '{"a":1}',
  ],
  [{ '*/*': { example: '{"a": 1}' } }, 'application/json', '{"a": 1}'],
  [{ 'application/json': { example: '[draft]' } }, 'application/json', '"[draft]"'],
  [
    { 'application/json': { examples: { far: { externalValue: 'x' }, near: { value: [] } } } },
    'application/json',
    '[]',
  ],
  [{ 'application/xml': { example: '<a/>' } }, 'application/xml', '<a/>'],
  [{ 'text/*': { schema: { enum: ['pong'] } } }, 'text/plain', 'pong'],
  [{ 'application/xml': { schema: { type: 'object' } } }, 'application/xml', undefined],
])('serves %j', async (content, type, body) => {
  const operation = await only(withContent(content));
  expect([operation.headers, operation.body]).toEqual([{ 'Content-Type': type }, body]);
});

it('follows references to other files, and keeps numbers as written', async () => {
  const files = {
    'api.yml': 'openapi: 3.0.0\npaths: { /a: { $ref: "parts/a.yml" } }',
    'parts/a.yml': `
      get: { responses: { 200: { $ref: "#/x-ok" } } }
      x-big: { value: { id: 12345678901234567890, total: 0.00 } }
      x-limit: { schema: { type: integer, minimum: 5, maximum: 5 } }
      x-ok:
        headers: { X-Limit: { $ref: "#/x-limit" }, X-Tags: { example: [a, "b\\r\\nc"] }, Content-Length: { example: 1 } }
        content: { application/json: { examples: { big: { $ref: "#/x-big" } } } }`,
  };
  expect(await only('api.yml', files)).toEqual({
    method: 'GET',
    route: '/a',
    status: 200,
    headers: { 'Content-Type': 'application/json', 'X-Limit': '5', 'X-Tags': 'a,b c' },
    body: '{"id":12345678901234567890,"total":0.00}',
  });
});

it("reads 3.0's dialect, and uses the examples that fit", async () => {
  const properties = {
    name: { type: 'string', example: 'Rex', nullable: false },
    age: { type: 'integer', minimum: 1, exclusiveMinimum: true, maximum: 2, example: 'old' },
    password: { type: 'string', writeOnly: true },
  };
  expect((await valuesOf({ properties, required: ['password'] }))[0]).toEqual({ name: 'Rex', age: 2 });
  expect(new Set(await valuesOf({ type: 'boolean', nullable: true }))).toEqual(new Set([true, false, null]));
});

it('needs no required property that is write-only, where values are checked too', async () => {
  const user = { $ref: '#/components/schemas/User' };
  const properties = { name: { type: 'string' }, password: { type: 'string', writeOnly: true } };
  const schemas = { User: { type: 'object', properties, required: ['name', 'password'] } };
  const named = { name: expect.any(String) };
  expect(await valuesOf({ oneOf: [user, { type: 'string' }] }, schemas)).toContainEqual(named);
  expect((await valuesOf({ items: user, uniqueItems: true }, schemas))[0]).toContainEqual(named);
  const demanding = { allOf: [user, { required: ['password'] }] };
  expect(await valuesOf({ oneOf: [demanding, { type: 'string' }] }, schemas)).toContainEqual(named);
  expect((await valuesOf({ allOf: [user], example: { name: 'Ada' } }, schemas))[0]).toEqual({ name: 'Ada' });
});

it('serves a number as plain text, as it was written', async () => {
  const content = '{ text/plain: { example: 1.50 } }';
  const document = `{ openapi: 3.1.0, paths: { /a: { get: { responses: { 200: { content: ${content} } } } } } }`;
  expect((await only(document)).body).toBe('1.50');
});

it('goes beyond an example where a list needs several', async () => {
  const [list] = await valuesOf({ type: 'array', uniqueItems: true, minItems: 2, items: { example: 'a' } });
  expect(new Set(list).size).toBeGreaterThan(1);
});

it('names the branch in the discriminator', async () => {
  const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
  const pet = (sound) => ({ allOf: [ref('Base'), { properties: { sound: { enum: [sound] } } }] });
  const schemas = { Base: { properties: { kind: { type: 'string' } } }, Cat: pet('purr'), Dog: pet('bark') };
  const discriminator = { propertyName: 'kind', mapping: { dog: ref('Dog').$ref } };
  const values = await valuesOf({ oneOf: [ref('Cat'), ref('Dog')], discriminator }, schemas);
  expect(new Set(values.map(({ kind, sound }) => `${kind} ${sound}`))).toEqual(
    new Set(['Cat purr', 'dog bark']),
  );
});

it.each([
  ['swagger: "2.0"', '1:10: swagger: This is Swagger 2.0. Convert it to OpenAPI 3.'],
  ['openapi: 4.0.0', '1:10: openapi: OpenAPI 4.0.0 is not supported. Use 3.0 or 3.1.'],
  ['a: 1', '1:1: This is not an OpenAPI document: it has no "openapi" key. Name one that has.'],
  ['openapi: 3.1.0', '1:1: paths: The document has no paths to serve. Add one under "paths".'],
  ['openapi: 3.1.0\npaths: { a: {} }', '2:10: paths.a: A path starts with a slash. Add one.'],
  [
    'openapi: 3.1.0\npaths: { /a: { $ref: "#/paths/~1a" } }',
    '2:14: paths./a: These references go round in a circle. Break it.',
  ],
  [
    'openapi: 3.1.0\npaths: { /a: { get: { responses: { 200: { content: { "*/*": { schema: false } } } } } } }',
    '2:71: paths./a.get.responses.200.content.*/*.schema: This allows nothing, yet a value is required. Loosen it.',
  ],
])('refuses %j', async (document, problem) => {
  expect(await loaded(document)).toEqual({ operations: undefined, problems: [`g.yml:${problem}`] });
});
