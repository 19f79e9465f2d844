import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { assertions } from '../../src/check/assertions/all.js';
import { wordsOf } from '../../src/check/assertions/syntax.js';
import { check, failures, passes, refusal, withSteps } from './support.js';

const [EARLY, NOON, LATE] = ['2020-01-01T11:00:00Z', '2020-01-01T13:00:00+01:00', '2020-01-01T13:00:00Z'];
const PEOPLE = [
  { id: 1, role: 'admin' },
  { id: 2, role: 'admin' },
];

/** Its arguments, a value that it holds for, and one that it does not. */
const TWO_WAY = {
  Equal: ['two words', 'two words', 'two'],
  AlmostEqual: ['2 0.5', 2.4, '2.6'],
  BeNil: ['', null, ''],
  BeBetween: ['1 3', 2, 3],
  BeBetweenOrEqual: ['1 3', '3', 10],
  Contain: ['2', [1, 2], [1, 22]],
  ContainKey: ['a', { a: null }, { b: 'a' }],
  JSONEqual: [`'{"b": [1.0], "a": "x"}'`, { a: 'x', b: [1] }, { a: 'x', b: ['1'] }],
  JSONContain: [`'{"role": "admin", "id": 2}'`, PEOPLE, [{ id: 2 }]],
  JSONContainWithKey: ['id 2', PEOPLE, [{ id: 1, other: 2 }]],
  BeIn: ['a "b c"', 'b c', 'b'],
  BeEmpty: ['', [], 0],
  BeBlank: ['', '', ' '],
  StartWith: ['ab', 'abc', 'cab'],
  EndWith: ['ab', 'cab', 'abc'],
  ContainSubstring: ['b c', 'a b c d', 'b  c'],
};

const EXAMPLES = {
  ...TWO_WAY,
  ...Object.fromEntries(
    Object.entries(TWO_WAY).map(([name, [args, yes, no]]) => [`Not${name}`, [args, no, yes]]),
  ),
  NotExist: ['', null, ''],
  BeTrue: ['', 'true', 'yes'],
  BeFalse: ['', false, null],
  BeZeroValue: ['', 0, []],
  BeGreaterThan: ['29', '100', 29],
  BeGreaterThanOrEqualTo: ['b', 'b', 'a'],
  BeLessThan: ['1', 0.5, 1],
  BeLessThanOrEqualTo: ['1', 1, 1.5],
  BeArray: ['', [], {}],
  BeMap: ['', {}, []],
  HaveLength: ['2', { a: 1, b: 2 }, 'abc'],
  JSONContainAllWithKey: ['role admin', PEOPLE, [...PEOPLE, { role: 'guest' }]],
  EqualTrimSpace: ['a', ' a\n', 'a a'],
  MatchRegex: ['^a{2}\\d$', 'aa1', 'aaa1'],
  HappenBefore: ['2020-01-01T12:00:00.000000002Z', '2020-01-01T12:00:00.000000001Z', LATE],
  HappenOnOrBefore: [NOON, NOON, LATE],
  HappenAfter: ['"5 minutes ago"', '2999-01-01T00:00:00Z', LATE],
  HappenOnOrAfter: [NOON, NOON, EARLY],
  HappenBetween: [`${EARLY} ${LATE}`, NOON, LATE],
  TimeEqual: [NOON, '2020-01-01T12:00:00Z', LATE],
};

const asserting = (...lines) => withSteps({ assertions: lines });
const holds = async (assertion, x) =>
  (await check(asserting(assertion), { variables: { x } })).status === 'PASS';

test('there is an example of each of the 52', () => {
  expect(assertions.map(({ name }) => name.slice(6)).sort()).toEqual(Object.keys(EXAMPLES).sort());
  expect(assertions).toHaveLength(52);
});

test.each(Object.entries(EXAMPLES))(
  '%s holds and fails, as Should and as Must',
  async (name, [args, yes, no]) => {
    const lines = [
      `yes Should${name}`,
      `yes Must${name}`,
      `no Should${name}`,
      `no Must${name}`,
      'yes ShouldBeNil',
    ];
    const steps = lines.map((line, index) => ({ assertions: [index < 4 ? `${line} ${args}` : line] }));
    const [result] = (await check(withSteps(...steps), { variables: { yes, no } })).suites[0].cases;
    expect(result.steps.map(({ status }) => status)).toEqual(['PASS', 'PASS', 'FAIL', 'FAIL']);
    expect(result.steps[2].failures).toMatchObject([
      { kind: 'assertion', message: 'no is not as expected.' },
    ]);
  },
);

test.each([
  ['a secret', 'x ShouldNotContain secret', false],
  ['one', 'x ShouldContain one', true],
  ['["one"]', 'x ShouldContain one', true],
  ['[1]', 'x ShouldJSONContain 1', true],
  ['{}', 'x ShouldBeMap', true],
  [null, 'x ShouldJSONEqual ""', true],
  [null, 'x ShouldNotBeNil', false],
  ['1.2.3', 'x ShouldBeGreaterThan 1.2', true],
  ['error', 'x ShouldBeGreaterThan 0', false],
  [[{ a: 1 }, {}], 'x ShouldJSONContainAllWithKey a 1', true],
  [[{ a: 1 }, {}], 'x ShouldJSONContainAllWithKey b 1', false],
  [3, 'x ShouldNotAlmostEqual 2 1', true],
])('for %j, %s is %s', async (x, assertion, wanted) => {
  expect(await holds(assertion, x)).toBe(wanted);
});

test('a failure has its file and line, and both values', async () => {
  const suite = `
    testcases:
    - steps:
      - script: echo '{"id":12345678901234567890,"price":1.50}'
        assertions:
        - result.systemoutjson.price ShouldEqual 1.5
        - result.systemoutjson.id ShouldEqual 12345678901234567891`;
  expect(await failures(suite)).toEqual([
    'suite.yml:6: result.systemoutjson.id is not as expected.\n' +
      '  expected: ShouldEqual 12345678901234567891\n  actual:   12345678901234567890',
  ]);
});

describe('operators', () => {
  const [yes, no, unknown] = ['x.a ShouldEqual 1', 'x.a ShouldEqual 2', 'x.b ShouldEqual 1'];

  test.each([
    [{ and: [yes, yes] }, true],
    [{ and: [yes, no] }, false],
    [{ or: [no, yes] }, true],
    [{ or: [no, no] }, false],
    [{ xor: [no, yes] }, true],
    [{ xor: [yes, yes] }, false],
    [{ xor: [no, no] }, false],
    [{ not: [no, no] }, true],
    [{ not: [no, yes] }, false],
    [{ not: [{ and: [yes, no] }] }, true],
    [{ or: [unknown, yes] }, true],
    [{ not: [unknown] }, false],
    [{ not: [{ or: [unknown, no] }] }, false],
    [{ not: ['x ShouldBeGreaterThan 1'] }, false],
    [{ or: [yes, 'typo ShouldEqual 1'] }, false],
  ])('%j is %s', async (assertion, wanted) => {
    expect(await holds(assertion, { a: 1 })).toBe(wanted);
  });
});

describe('what is not defined never passes', () => {
  test.each([
    ['reslt.code ShouldBeNil', 'The variable "reslt.code" is not defined.'],
    ['result.cod ShouldBeEmpty', 'The variable "result.cod" is not defined.'],
    ['result.code ShouldNotEqual {{.nope}}', 'The variable "nope" is not defined.'],
    ['result.systemoutjson.a ShouldNotEqual 1', 'result.systemoutjson.a is not defined.'],
    ['result.code ShouldNotEqual {{uper 1}}', 'There is no function "uper". Did you mean "upper"?'],
    ['result.systemoutjson.a ShouldBeFalse', 'result.systemoutjson.a is not defined.'],
    ['result.code ShouldBeBetween 1', 'ShouldBeBetween takes 2 arguments, not 1.'],
    ['result.code ShouldEqual', 'ShouldEqual takes at least 1 argument, not 0.'],
    ['result.code', 'Expected a variable and an assertion, such as: result.code ShouldEqual 0'],
    ['result.code ShouldHappenAfter soon', 'result.code cannot be compared. "0" is not a time'],
  ])('%s', async (assertion, message) => {
    const suite = `testcases:\n- steps:\n  - script: exit 0\n    assertions:\n    - ${assertion}`;
    expect(await failures(suite)).toEqual([expect.stringContaining(`suite.yml:5: ${message}`)]);
  });

  test('but a member of a value may be asked to be absent', async () => {
    expect(await holds('x.b.c ShouldBeNil', { a: 1 })).toBe(true);
    expect(await holds('x.b.c ShouldNotBeNil', { a: 1 })).toBe(false);
  });

  test('unknown names are refused before anything runs, even where they would be skipped', async () => {
    const suite = `
      testcases:
      - skip: [never ShouldNotBeEmpty]
        sensors:
        - type: fiel
        steps:
        - type: htp
          assertions:
          - not: [result.code ShouldEqal 0]
          - nand: [result.code ShouldEqual 0]`;
    expect((await refusal(suite)).split('\n')).toEqual([
      'suite.yml:4:11: Unknown sensor type "fiel". Did you mean "file"?',
      'suite.yml:6:11: Unknown step type "htp". Did you mean "http"?',
      'suite.yml:8:13: Unknown assertion "ShouldEqal". Did you mean "ShouldEqual"?',
      'suite.yml:9:7: Expected an assertion, or one of and, or, xor and not. Quote an assertion that holds ": ".',
    ]);
  });
});

test("a quote in a variable's value ends no word", () =>
  passes(asserting('x ShouldEqual "{{.x}}"', 'x ShouldEqual {{.x}}', 'n ShouldBeIn {{.choices}}'), {
    variables: { x: `it's  "a" b`, n: 2, choices: '1 2' },
  }));

test('quoted words come back as they were', () => {
  const word = fc.string().filter((text) => !/["{]/.test(text));
  fc.assert(
    fc.property(fc.array(word), (words) => {
      expect(wordsOf(words.map((text) => `"${text}"`).join('  ')).map(({ text }) => text)).toEqual(words);
    }),
  );
});
