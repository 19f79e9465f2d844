import { formatNames } from 'ajv-formats/dist/formats.js';
import { describe, expect, it } from 'vitest';
import { compileGenerator } from '../../../src/behaviour/generate/compile.js';
import { createRandom } from '../../../src/behaviour/random.js';
import { answers, planned, validatorOf } from './support.js';

const $schema = 'http://json-schema.org/draft-07/schema#';
const [string, integer, number] = ['string', 'integer', 'number'].map((type) => ({ type }));
const object = (properties, more) => ({ type: 'object', properties, ...more });
const node = { $ref: '#/$defs/node' };

const SCHEMAS = {
  anything: {},
  'several types': { type: ['string', 'null', 'number'] },
  'an enum cut down by other keywords': {
    enum: ['a', 'bb', 'cc', 3, { a: 1 }],
    type: 'string',
    minLength: 2,
  },
  'narrow bounds': { ...number, exclusiveMinimum: 0, exclusiveMaximum: 0.0001 },
  'negative bounds': { ...integer, maximum: -5 },
  'huge bounds': { ...integer, minimum: 1e20, maximum: 1e21 },
  "a double's whole range": { ...number, minimum: -Number.MAX_VALUE, maximum: Number.MAX_VALUE },
  cents: { ...number, multipleOf: 0.01, minimum: 0, maximum: 10 },
  'two divisors': { allOf: [{ multipleOf: 6 }, { multipleOf: 10, type: 'integer' }] },
  'a pattern': { ...string, pattern: '^[A-Z]{2}\\d{2}( ?[A-Z0-9]{4}){3,5}$' },
  'a pattern with lengths': { ...string, pattern: '^[a-z]+(-[a-z]+)*\\.json$', minLength: 40, maxLength: 42 },
  'an unanchored pattern': { ...string, pattern: '^ab', minLength: 9 },
  'a pattern with lookahead': { ...string, pattern: '^(?=.*\\d)(?=.*[A-Z]).{8,16}$' },
  'a pattern that needs escaping': { ...string, pattern: '^["\\\\\\n]{5}[^\\w]\\p{Lu}[α-ω]$' },
  'a pattern that backtracks': {
    ...string,
    minLength: 60,
    not: { pattern: '^([A-Z0-9]+)+-$' },
    pattern: '^[a-z]',
  },
  'a format with lengths': { ...string, format: 'email', minLength: 20, maxLength: 22 },
  'a format with a pattern': { ...string, format: 'email', pattern: '^[a-z]{4}@corp\\.test$' },
  'a tuple': { type: 'array', prefixItems: [string, integer], items: false, minItems: 2 },
  'a tuple of draft-07': { $schema, type: 'array', items: [string], additionalItems: integer, minItems: 3 },
  'unique items': {
    type: 'array',
    items: { ...integer, minimum: 1, maximum: 9 },
    uniqueItems: true,
    minItems: 9,
  },
  contains: { type: 'array', items: integer, contains: { minimum: 5000 }, minContains: 2, maxContains: 2 },
  'a map': {
    type: 'object',
    additionalProperties: integer,
    propertyNames: { pattern: '^[a-z]{3}$' },
    minProperties: 5,
  },
  patternProperties: {
    patternProperties: { '^x-': integer },
    additionalProperties: false,
    required: ['x-a'],
  },
  maxProperties: object({ a: string, b: string, c: string }, { required: ['c'], maxProperties: 2 }),
  dependencies: { $schema, ...object({ a: string }), dependencies: { a: ['b'], b: { required: ['c'] } } },
  dependentSchemas: object({ a: string }, { required: ['a'], dependentSchemas: { a: { required: ['z'] } } }),
  allOf: {
    allOf: [object({ a: { minimum: 5 } }), object({ a: { ...integer, maximum: 9 } }, { required: ['b'] })],
  },
  unevaluatedProperties: {
    allOf: [object({ a: string })],
    properties: { b: integer },
    unevaluatedProperties: false,
  },
  'oneOf that overlaps': {
    oneOf: [
      { ...integer, multipleOf: 2 },
      { ...integer, multipleOf: 3 },
    ],
  },
  'oneOf over required': object(
    { a: string, b: string },
    { oneOf: [{ required: ['a'] }, { required: ['b'] }] },
  ),
  'oneOf over open objects': { oneOf: [object({ bark: string }), object({ purr: string })] },
  not: { not: { type: ['string', 'integer', 'null'] } },
  'if, then and else': JSON.parse(`{
    "type": "object", "required": ["land", "zip"], "properties": { "land": { "enum": ["US", "NL"] } },
    "if": { "properties": { "land": { "const": "US" } } },
    "then": { "properties": { "zip": { "type": "string", "pattern": "^[0-9]{5}$" } } },
    "else": { "properties": { "zip": { "type": "string", "pattern": "^[0-9]{4}[A-Z]{2}$" } } } }`),
  'a tree': {
    ...node,
    $defs: { node: object({ id: integer, kids: { type: 'array', items: node }, next: node }) },
  },
  'an expression': {
    ...node,
    $defs: { node: { oneOf: [object({ l: node, r: node }, { required: ['l', 'r'] }), number] } },
  },
  'anchors, ids and escapes': {
    $id: 'https://example.com/root.json',
    ...object({ a: { $ref: '#here' }, b: { $ref: 'item.json' }, c: { $ref: '#/$defs/a~1b%20c' } }),
    $defs: {
      x: { $anchor: 'here', ...integer },
      y: { $id: 'item.json', ...string },
      'a/b c': { type: 'boolean' },
    },
  },
  ...Object.fromEntries(
    formatNames.map((format) => [
      format,
      { type: /^(int|float|double)/.test(format) ? 'number' : 'string', format },
    ]),
  ),
};

it.each(Object.entries(SCHEMAS))('gives varied values that Ajv accepts: %s', async (_, jsonSchema) => {
  const values = await answers({ jsonSchema }, 40);
  const validate = validatorOf(jsonSchema);
  expect(values.filter((value) => !validate(value))).toEqual([]);
  expect(new Set(values.map((value) => JSON.stringify(value))).size).toBeGreaterThan(1);
});

it('gives one value with all its properties, or a list when asked', async () => {
  const jsonSchema = object({ a: { const: 1 }, b: { const: 2 } }, { required: ['b'] });
  expect(JSON.stringify(await answers({ jsonSchema }, 1))).toBe('[{"a":1,"b":2}]');
  expect(await answers({ jsonSchema: { const: 1 }, count: 2 }, 1)).toEqual([[1, 1]]);
});

it('takes every branch', async () => {
  const values = await answers({
    jsonSchema: { oneOf: [string, { type: 'boolean' }, { anyOf: [number, false] }] },
  });
  expect(new Set(values.map((value) => typeof value))).toEqual(new Set(['string', 'boolean', 'number']));
});

it('keeps numbers as they were written', async () => {
  const { plan } = await planned('jsonSchema: { const: [12345678901234567890, 0.00] }');
  expect(compileGenerator(plan, createRandom())()).toBe('[12345678901234567890,0.00]');
});

it('follows references from file to file, each relative to its own', async () => {
  const files = {
    'api/order.yml': 'properties: { id: { $ref: "types/all.json#/definitions/id" } }',
    'api/types/all.json':
      '{ "definitions": { "id": { "$ref": "#/definitions/one" }, "one": { "const": 1 } } }',
  };
  expect(await answers({ jsonSchema: 'api/order.yml' }, 1, files)).toEqual([{ id: 1 }]);
});

it('stays small for schemas that all refer to each other', async () => {
  const names = Array.from({ length: 25 }, (_, index) => `s${index}`);
  const all = object(Object.fromEntries(names.map((name) => [name, { $ref: `#/$defs/${name}` }])));
  const [value] = await answers(
    { jsonSchema: { ...all, $defs: Object.fromEntries(names.map((n) => [n, all])) } },
    1,
  );
  expect(Object.keys(value.s0)).toEqual(names);
  expect(JSON.stringify(value).length).toBeLessThan(256 * 1024);
});

describe('refuses, with the place', () => {
  it.each([
    ['{ type: strng }', '1:21: jsonSchema.type: Cannot be "strng". Did you mean "string"?'],
    [
      '{ type: string, minLength: 5, maxLength: 2 }',
      '1:40: jsonSchema.minLength: This is above "maxLength", 2. Lower it.',
    ],
    [
      '{ type: object, required: [a], properties: { a: { type: integer, minimum: 1.2, maximum: 1.8 } } }',
      '1:61: jsonSchema.properties.a: No whole number fits between 1.2 and 1.8. Widen the bounds.',
    ],
    [
      '{ allOf: [{ type: string }, { type: number }] }',
      '1:41: jsonSchema.allOf[1]: This type and another that applies exclude each other. Change one.',
    ],
    [
      '{ type: string, enum: [1] }',
      '1:13: jsonSchema: No value that is allowed fits the rest of this schema. Loosen it.',
    ],
    [
      '{ oneOf: [{ type: string }, { type: string }] }',
      '1:13: jsonSchema: No value was found that fits this schema. Loosen it, or list values in "enum".',
    ],
    [
      '{ type: object, required: [a], properties: { a: { $ref: "#" } } }',
      '1:13: jsonSchema: This must hold itself without end. Make it optional.',
    ],
    [
      '{ oneOf: [{ $ref: "#" }] }',
      '1:13: jsonSchema: This schema refers to itself with nothing in between. Break the circle.',
    ],
    ['{ $ref: "#/nope" }', '1:21: jsonSchema.$ref: There is nothing at #/nope. Check the path after the #.'],
    ['{ $ref: no.json }', '1:21: jsonSchema.$ref: Cannot read no.json. It does not exist. Check the path.'],
    [
      '{ $ref: "http://127.0.0.1/a.json" }',
      '1:21: jsonSchema.$ref: Nothing is fetched. Save that document as a file, and refer to it by its path.',
    ],
    ['{ $dynamicRef: "#a" }', '1:28: jsonSchema.$dynamicRef: This keyword is not supported. Use $ref.'],
    [
      '{ pattern: "(" }',
      '1:24: jsonSchema.pattern: This is not a valid regular expression: missing closing ).',
    ],
    ['{ properties: { a: 5 } }', '1:32: jsonSchema.properties.a: Expected a map, not 5.'],
    [
      '{ type: array, minItems: 900000, items: { type: string, minLength: 900000 } }',
      '1:13: jsonSchema: A value could pass the limit of 16 MiB. Lower its bounds.',
    ],
  ])('%s', async (schema, problem) => {
    expect(await planned(`jsonSchema: ${schema}`)).toEqual({
      plan: undefined,
      problems: [`g.yml:${problem}`],
    });
  });
});
