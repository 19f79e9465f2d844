import { isDeepStrictEqual } from 'node:util';
import { messageOf } from '../../base/errors.js';
import { sharedPlainJson } from '../query/json.js';
import { compileRegex } from '../query/regex.js';
import { orUnreadable } from '../query/remember.js';

type Test = (text: string) => boolean;

const ALMOST = 1e-10;

const numberIn = (text: string) => (text.trim() === '' ? Number.NaN : Number(text));

function equal(value: string): Test {
  return (text) => text === value;
}

function almostEqual(value: string): Test {
  const expected = numberIn(value);
  if (Number.isNaN(expected)) throw new SyntaxError('This matcher compares numbers. Give it a number.');
  return (text) => Math.abs(numberIn(text) - expected) <= ALMOST;
}

function match(value: string): Test {
  const regex = compileRegex(value);
  return (text) => regex.test(text);
}

function equalJson(value: string): Test {
  let expected: unknown;
  try {
    expected = JSON.parse(value);
  } catch (error) {
    throw new SyntaxError(`This is not valid JSON: ${messageOf(error)}.`);
  }
  return (text) =>
    isDeepStrictEqual(
      expected,
      orUnreadable(() => sharedPlainJson(text)),
    );
}

const TESTS = {
  Equal: equal,
  Resemble: equal,
  AlmostEqual: almostEqual,
  ContainSubstring: (value) => (text) => text.includes(value),
  StartWith: (value) => (text) => text.startsWith(value),
  EndWith: (value) => (text) => text.endsWith(value),
  BeEmpty: () => equal(''),
  Match: match,
  EqualJSON: equalJson,
} satisfies Record<string, (value: string) => Test>;

type Verb = keyof typeof TESTS;

export type MatcherName = `Should${'' | 'Not'}${Verb}`;

export type Matcher = { matcher: MatcherName; value: string };

export const MATCHER_NAMES = (Object.keys(TESTS) as Verb[]).flatMap((verb): MatcherName[] => [
  `Should${verb}`,
  `ShouldNot${verb}`,
]);

export const isNegative = ({ matcher }: Matcher) => matcher.startsWith('ShouldNot');

/** Throws a `SyntaxError` for a value that does not suit the matcher, which the schema has ruled out. */
export function compileMatcher(declared: Matcher): Test {
  const test = TESTS[declared.matcher.replace(/^Should(Not)?/, '') as Verb](declared.value);
  return isNegative(declared) ? (text) => !test(text) : test;
}

/** As a near miss names it: `ShouldStartWith "/api"`. */
export function describeMatcher({ matcher, value }: Matcher): string {
  return matcher.endsWith('BeEmpty') ? matcher : `${matcher} ${excerpt(value)}`;
}

export function excerpt(text: string): string {
  return JSON.stringify(text.length > 100 ? `${text.slice(0, 100)}...` : text);
}
