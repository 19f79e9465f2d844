import fc from 'fast-check';
import { expect, it } from 'vitest';
import { drawn, planned, validatorOf } from './support.js';

const some = (keywords) => fc.record(keywords, { requiredKeys: [], noNullPrototype: true });
const typed = (type, keywords) => some(keywords).map((schema) => ({ type, ...schema }));
const size = fc.nat(6);
const bound = fc.oneof(
  fc.integer({ min: -50, max: 50 }),
  fc.integer({ min: -500, max: 500 }).map((n) => n / 100),
);
const name = fc.constantFrom('a', 'b', 'c', 'x-1');

const { pattern } = fc.letrec((tie) => ({
  atom: fc.oneof(
    { depthSize: 'small', maxDepth: 2 },
    fc.constantFrom('a', '\\.', '\\d', '\\w', '\\S', '.', '[a-f]', '[^a-z]', '"', 'é'),
    fc.array(tie('sequence'), { minLength: 1, maxLength: 2 }).map((options) => `(${options.join('|')})`),
  ),
  sequence: fc
    .array(fc.tuple(tie('atom'), fc.constantFrom('', '', '?', '{2}', '{1,3}')), {
      minLength: 1,
      maxLength: 3,
    })
    .map((parts) => parts.flat().join('')),
  pattern: fc
    .tuple(
      fc.constantFrom('^', ''),
      tie('sequence'),
      fc.constantFrom('', '[a-z]+', '\\d*'),
      fc.constantFrom('$', ''),
    )
    .map((parts) => parts.join('')),
}));

const numeric = {
  minimum: bound,
  exclusiveMaximum: bound.map((n) => n + 30),
  multipleOf: fc.constantFrom(1, 3, 0.5, 0.1, 0.07),
};

const { schema } = fc.letrec((tie) => {
  const few = fc.array(tie('schema'), { minLength: 1, maxLength: 3 });
  return {
    schema: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(
        typed('string', { minLength: size, maxLength: size.map((n) => n + 4), pattern }),
        typed('string', {
          format: fc.constantFrom('uuid', 'email', 'date-time', 'ipv4'),
          maxLength: fc.nat(60),
        }),
        typed('integer', numeric),
        typed(['number', 'null'], numeric),
        fc
          .uniqueArray(fc.constantFrom(1, 'a', null, true, 2.5), { minLength: 1 })
          .map((all) => ({ enum: all })),
        fc.constantFrom({}, { type: 'boolean' }, { $ref: '#/$defs/shared' }),
      ),
      typed('array', {
        ...{ items: tie('schema'), minItems: fc.nat(3), maxItems: size, uniqueItems: fc.boolean() },
      }),
      typed('array', { prefixItems: few, items: fc.boolean(), minItems: fc.nat(3) }),
      typed('array', { contains: tie('schema'), items: tie('schema') }),
      typed('object', {
        properties: fc.dictionary(name, tie('schema'), { noNullPrototype: true }),
        required: fc.uniqueArray(name),
        additionalProperties: fc.oneof(fc.boolean(), tie('schema')),
        patternProperties: tie('schema').map((each) => ({ '^x-': each })),
        minProperties: fc.nat(3),
        dependentRequired: fc.constant({ a: ['b'] }),
      }),
      ...['allOf', 'anyOf', 'oneOf'].map((key) => few.map((branches) => ({ [key]: branches }))),
      fc.tuple(tie('schema'), tie('schema')).map(([base, not]) => ({ allOf: [base], not })),
      fc.tuple(tie('schema'), tie('schema')).map(([test, other]) => ({ if: test, else: other })),
    ),
  };
});

const $defs = {
  shared: { type: 'object', properties: { id: { type: 'integer' }, next: { $ref: '#/$defs/shared' } } },
};

/** A value among these shows that a schema can be satisfied. */
const PROBES = [
  null,
  true,
  0,
  1,
  -7,
  0.5,
  30,
  '',
  'a',
  'abcdef',
  [],
  [1],
  ['a', 'b', 'c'],
  {},
  { a: 1, b: 1, c: 1 },
];

it('gives only what Ajv accepts, and seldom refuses a schema that has a value', async () => {
  const numRuns = Number(process.env.PROPERTY_RUNS ?? 60);
  const wronglyRefused = [];
  let served = 0;
  await fc.assert(
    fc.asyncProperty(schema, async (generated) => {
      const jsonSchema = { ...generated, $defs };
      const { plan, problems } = await planned({ jsonSchema });
      const validate = validatorOf(jsonSchema);
      expect(problems).toHaveLength(plan ? 0 : 1);
      if (plan) expect(drawn(plan, 15).filter((value) => !validate(value))).toEqual([]);
      else if (PROBES.some((value) => validate(value))) wronglyRefused.push(JSON.stringify(generated));
      served += Number(plan !== undefined);
    }),
    { numRuns },
  );
  expect(served).toBeGreaterThan(numRuns / 2);
  expect(wronglyRefused.length, wronglyRefused.join('\n')).toBeLessThan(numRuns / 20);
}, 180_000);
