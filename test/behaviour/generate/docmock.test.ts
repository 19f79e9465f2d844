import { describe, expect, it } from 'vitest';
import { compileGenerator, compileRecord } from '../../../src/behaviour/generate/compile.js';
import { createRandom } from '../../../src/behaviour/random.js';
import { answers, planned } from './support.js';

const TEXT = expect.stringMatching(/^[A-Z0-9]{12}$/);
const NUMBER = expect.toSatisfy((value) => Number.isInteger(value) && value >= 1 && value <= 2048);
const BOOLEAN = expect.any(Boolean);
const listOf = (item) =>
  expect.toSatisfy((list) => {
    expect(list).toEqual(list.map(() => item));
    return list.length > 0;
  });
const lengthsOf = (lists) => [...new Set(lists.map(({ length }) => length))].sort((a, b) => a - b);

describe('an example', () => {
  it('keeps every type, which docmock did not', async () => {
    const example = {
      name: 'Ada',
      age: 36,
      ok: true,
      none: null,
      tags: ['a'],
      empty: [],
      at: { 'x"y': 1.5 },
    };
    const items = (await answers({ example }, 5)).flat();
    expect(items).toEqual(
      listOf({
        name: TEXT,
        age: NUMBER,
        ok: BOOLEAN,
        none: null,
        tags: listOf(TEXT),
        empty: [],
        at: { 'x"y': NUMBER },
      }),
    );
    expect(Object.keys(items[0])).toEqual(Object.keys(example));
    expect(new Set(items.map(({ name }) => name)).size).toBe(items.length);
    expect(new Set(items.flatMap(({ name }) => [...name])).size).toBe(36);
  });

  it.each([
    [{}, Array.from({ length: 20 }, (_, index) => index + 1)],
    [{ max: 3 }, [1, 2, 3]],
    [{ min: 0, max: 1 }, [0, 1]],
    [{ min: 25 }, [25]],
    [{ max: 0 }, [0]],
    [{ count: 5 }, [5]],
  ])('with %j gives lists of these lengths: %j', async (counts, lengths) => {
    expect(lengthsOf(await answers({ example: { a: 1 }, ...counts }, 400))).toEqual(lengths);
  });

  it('holds inner lists to "max" too', async () => {
    const items = (await answers({ example: { tags: ['a'] }, max: 2 })).flat();
    expect(lengthsOf(items.map(({ tags }) => tags))).toEqual([1, 2]);
  });

  it('gives one object when "single"', async () => {
    expect(await answers({ example: { a: 'x' }, single: true }, 1)).toEqual([{ a: TEXT }]);
  });

  it('stands for its items when it is a list, and may be a UTF-16 file', async () => {
    const files = { 'people.json': Buffer.from('\uFEFF[{"a": "x"}]\r\n', 'utf16le') };
    expect(await answers({ example: 'people.json', count: 1 }, 1, files)).toEqual([[{ a: TEXT }]]);
  });

  it('gives records without the list around them', async () => {
    const { plan } = await planned({ example: { a: 1 } });
    expect(JSON.parse(compileRecord(plan, createRandom())())).toEqual({ a: NUMBER });
  });

  it('repeats itself for a seed, in every release', async () => {
    const first = async (seed) => {
      const { plan } = await planned({ example: { name: 'Ada', age: 36 }, count: 1, seed });
      return compileGenerator(plan, createRandom())();
    };
    expect(await first(42)).toMatchInlineSnapshot(`"[{"name":"5T2AI1YQTHSO","age":190}]"`);
    expect(await first(43)).not.toBe(await first(42));
    expect(await first(undefined)).not.toBe(await first(undefined));
  });
});

describe("docmock's dialect", () => {
  const schema = {
    user: { type: 'string' },
    age: { type: 'number' },
    on: { type: 'bool' },
    nil: { type: 'null' },
    computer: { type: 'object', schema: { brand: { type: 'string' } } },
    emails: { type: 'list', schema: { type: { type: 'string' } } },
    scores: { type: 'collection', schema: { type: 'number' } },
  };
  const item = {
    ...{ user: TEXT, age: NUMBER, on: BOOLEAN, nil: null },
    ...{ computer: { brand: TEXT }, emails: listOf({ type: TEXT }), scores: listOf(NUMBER) },
  };

  it('has every type', async () => {
    expect((await answers({ schema, max: 3 }, 5)).flat()).toEqual(listOf(item));
  });

  it('may be wrapped with an endpoint in its file', async () => {
    const files = { 's.json': JSON.stringify({ endpoint: '/people', schema }) };
    expect((await answers({ schema: 's.json' }, 1, files)).flat()).toEqual(listOf(item));
  });
});

it.each([
  ['count: 1', 'g.yml:1:1: Give exactly one of "example", "schema" and "jsonSchema".'],
  ['{ example: {}, count: 1, max: 2 }', 'g.yml:1:1: Give only one of "count", "min" and "max", or "single".'],
  ['{ example: {}, min: 3, max: 2 }', 'g.yml:1:1: "min" is above "max". Swap them.'],
  ['example: []', 'g.yml:1:10: example: Cannot be empty. Add an item.'],
  ['example: no.json', 'g.yml:1:10: example: Cannot read no.json. It does not exist. Check the path.'],
  ['schema: { a: { type: strng } }', 'g.yml:1:22: schema.a.type: Cannot be "strng". Did you mean "string"?'],
  [
    'schema: { type: object }',
    'g.yml:1:17: schema.type: Expected a type, as in { type: string }. A JSON Schema goes under "jsonSchema".',
  ],
  [
    'schema: { a: { type: list } }',
    'g.yml:1:11: schema.a.schema: Expected a map of fields, such as name: { type: string }.',
  ],
  [
    '{ example: { a: [[[[[x]]]]] } }',
    'g.yml:1:1: An answer could pass the limit of 16 MiB. Ask for fewer items, or nest fewer lists.',
  ],
])('refuses %s', async (written, problem) => {
  expect(await planned(written)).toEqual({ plan: undefined, problems: [problem] });
});

it.each([{ example: 'a.json' }, { jsonSchema: { $ref: 'a.json' } }])(
  'reads no file for %j if told so',
  async (given) => {
    const { problems } = await planned(given, { 'a.json': '{}' }, { files: false });
    expect(problems).toEqual([expect.stringContaining('A file cannot be named here. Write it inline.')]);
  },
);
