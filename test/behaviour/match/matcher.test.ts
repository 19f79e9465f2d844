import { expect, it } from 'vitest';
import { compileMatcher } from '../../../src/behaviour/match/matcher.js';
import { matcher } from '../../../src/behaviour/match/matcher-schema.js';
import { sourceOf } from '../generate/support.js';

it.each([
  ['Equal', 'a', 'a', 'A'],
  ['Resemble', 'a', 'a', 'ab'],
  ['AlmostEqual', '0', '0.00', ''],
  ['ContainSubstring', 'b', 'abc', 'ac'],
  ['StartWith', 'a', 'ab', 'ba'],
  ['EndWith', 'a', 'ba', 'ab'],
  ['BeEmpty', 'ignored', '', ' '],
  ['Match', '(?i)b[[:digit:]]\\z', 'aB1', 'b1\n'],
  ['EqualJSON', '{"a": [1], "b": null}', '{"b":null,"a":[1.0]}', '{"a":[1]}'],
  ['EqualJSON', '{}', ' { } ', '{'],
])('Should%s %j takes %j and not %j, and its opposite the reverse', (verb, value, fitting, other) => {
  const verdicts = (name) => [fitting, other].map(compileMatcher({ matcher: name, value }));
  expect(verdicts(`Should${verb}`)).toEqual([true, false]);
  expect(verdicts(`ShouldNot${verb}`)).toEqual([false, true]);
});

it('ends on an expression that would keep a backtracking engine for ever', () => {
  expect(compileMatcher({ matcher: 'ShouldMatch', value: '^(a+)+$' })(`${'a'.repeat(50_000)}!`)).toBe(false);
});

it.each([
  ['abc', { matcher: 'ShouldEqual', value: 'abc' }],
  ['007', { matcher: 'ShouldEqual', value: '007' }],
  ['{ matcher: ShouldEndWith, value: 1.50 }', { matcher: 'ShouldEndWith', value: '1.50' }],
  ['{ matcher: ShouldBeEmpty }', { matcher: 'ShouldBeEmpty', value: '' }],
])('reads %s', (written, expected) => {
  expect(sourceOf(written).source.parse(matcher)).toEqual(expected);
});

it.each([
  ['{ matcher: ShouldEquals }', 'matcher: Cannot be "ShouldEquals". Did you mean "ShouldEqual"?'],
  [
    '{ matcher: ShouldMatch, value: "[a" }',
    'value: This is not a valid regular expression: missing closing ].',
  ],
  ['{ matcher: ShouldNotMatch, value: "(?=a)" }', "Go's syntax has no lookaround or backreference."],
  ['{ matcher: ShouldEqualJSON, value: "{" }', 'value: This is not valid JSON: '],
  ['{ matcher: ShouldAlmostEqual, value: a }', 'value: This matcher compares numbers. Give it a number.'],
])('refuses %s', (written, problem) => {
  const { source, problems } = sourceOf(written);
  source.parse(matcher);
  expect(problems()).toEqual([expect.stringContaining(problem)]);
});
