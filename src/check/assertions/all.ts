import { compileRegex } from '../../behaviour/query/regex.js';
import { isNil, isTrue } from '../../behaviour/template/values.js';
import { isCollection, isMap, textOf, truthOf } from '../json.js';
import type { AssertionType } from '../plugin.js';
import { equals, equalsJson, keysIn, lengthOf, listOf, numberOf, order, parsed, timeOf } from './compare.js';

type Test = Omit<AssertionType, 'name'>;

/** It takes as many arguments as `holds` names after the actual value. */
const fixed = (holds: Test['holds']): Test => ({ takes: [holds.length - 1, holds.length - 1], holds });

/** Its words are one text, so they need no quotes. */
const phrase = (holds: (actual: unknown, expected: string) => boolean): Test => ({
  takes: [1, Number.POSITIVE_INFINITY],
  holds: (actual, ...words) => holds(actual, words.join(' ')),
});

const not = ({ takes, holds }: Test): Test => ({ takes, holds: async (...args) => !(await holds(...args)) });

const timed = (holds: (later: bigint) => boolean) =>
  fixed(async (actual, time) => holds((await timeOf(actual)) - (await timeOf(time))));

/** For each item that has the key, whether it holds this JSON there. */
const matchesAt = (actual: unknown, key: string, json: string) =>
  listOf(actual)
    .filter(isMap)
    .filter((item) => Object.hasOwn(item, key))
    .map((item) => equalsJson(item[key], json));

/** A single value is a list of one. */
const itemsIn = (actual: unknown) => (Array.isArray(parsed(actual)) ? listOf(actual) : [actual]);

const distance = (actual: unknown, near: string) => Math.abs(numberOf(actual) - numberOf(near));

/** Each of these is also there with `Not` before it. */
const TWO_WAY: Record<string, Test> = {
  Equal: phrase(equals),
  BeNil: fixed((actual) => isNil(actual)),
  BeBetween: fixed((actual, low, high) => order(actual, low) > 0 && order(actual, high) < 0),
  BeBetweenOrEqual: fixed((actual, low, high) => order(actual, low) >= 0 && order(actual, high) <= 0),
  ContainKey: phrase((actual, key) => keysIn(actual).includes(key)),
  JSONEqual: phrase(equalsJson),
  JSONContain: phrase((actual, json) => listOf(actual).some((item) => equalsJson(item, json))),
  JSONContainWithKey: fixed((actual, key, json) => matchesAt(actual, key, json).includes(true)),
  BeIn: {
    takes: [1, Number.POSITIVE_INFINITY],
    holds: (actual, ...choices) => choices.some((choice) => equals(actual, choice)),
  },
  BeEmpty: fixed((actual) => lengthOf(actual) === 0),
  BeBlank: fixed((actual) => textOf(actual) === ''),
  StartWith: phrase((actual, start) => textOf(actual).startsWith(start)),
  EndWith: phrase((actual, end) => textOf(actual).endsWith(end)),
  ContainSubstring: phrase((actual, part) => textOf(actual).includes(part.trim())),
};

const ONE_WAY: Record<string, Test> = {
  AlmostEqual: fixed((actual, near, by) => distance(actual, near) <= numberOf(by)),
  NotAlmostEqual: fixed((actual, near, by) => distance(actual, near) >= numberOf(by)),
  // Of a single value only the first can be asked: the second would pass for any text that holds the word.
  Contain: phrase((actual, wanted) => itemsIn(actual).some((item) => equals(item, wanted))),
  NotContain: phrase((actual, wanted) => !listOf(actual).some((item) => equals(item, wanted))),
  NotExist: fixed((actual) => isNil(actual)),
  BeTrue: fixed((actual) => truthOf(actual) === true),
  BeFalse: fixed((actual) => actual === undefined || truthOf(actual) === false),
  BeZeroValue: fixed((actual) => !isCollection(actual) && !isTrue(actual)),
  BeGreaterThan: fixed((actual, limit) => order(actual, limit) > 0),
  BeGreaterThanOrEqualTo: fixed((actual, limit) => order(actual, limit) >= 0),
  BeLessThan: fixed((actual, limit) => order(actual, limit) < 0),
  BeLessThanOrEqualTo: fixed((actual, limit) => order(actual, limit) <= 0),
  BeArray: fixed((actual) => Array.isArray(actual)),
  BeMap: fixed((actual) => isMap(parsed(actual))),
  HaveLength: fixed((actual, length) => lengthOf(actual) === numberOf(length)),
  JSONContainAllWithKey: fixed((actual, key, json) => {
    const matches = matchesAt(actual, key, json);
    // Venom passes over items that lack the key. Where all of them do, the key is misspelt.
    return matches.length > 0 ? !matches.includes(false) : listOf(actual).length === 0;
  }),
  EqualTrimSpace: phrase((actual, expected) => textOf(actual).trim() === expected),
  MatchRegex: phrase((actual, pattern) => compileRegex(pattern).test(textOf(actual))),
  HappenBefore: timed((later) => later < 0),
  HappenOnOrBefore: timed((later) => later <= 0),
  HappenAfter: timed((later) => later > 0),
  HappenOnOrAfter: timed((later) => later >= 0),
  TimeEqual: timed((later) => later === 0n),
  HappenBetween: fixed(async (actual, start, end) => {
    const time = await timeOf(actual);
    return time > (await timeOf(start)) && time < (await timeOf(end));
  }),
};

export const assertions: AssertionType[] = [
  ...Object.entries({ ...TWO_WAY, ...ONE_WAY }).map(([name, test]) => ({ name: `Should${name}`, ...test })),
  ...Object.entries(TWO_WAY).map(([name, test]) => ({ name: `ShouldNot${name}`, ...not(test) })),
];

/** Only these can be asked of a value that is not there. */
export const ASKS_FOR_ABSENCE = /^(?:Should|Must)(?:Not)?(?:BeNil|BeEmpty|BeBlank|BeZeroValue|Exist)$/;
