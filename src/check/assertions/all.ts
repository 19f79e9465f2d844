import { compileRegex } from '../../behaviour/query/regex.js';
import { isNil, isTrue } from '../../behaviour/template/values.js';
import { isCollection, isMap, textOf } from '../json.js';
import type { AssertionType } from '../plugin.js';
import { equals, equalsJson, keysIn, lengthOf, listOf, numberOf, order, timeOf, truthOf } from './compare.js';

type Test = Omit<AssertionType, 'name'>;

/** It takes as many arguments as `holds` names after the actual value. */
const fixed = (holds: Test['holds']): Test => ({ takes: [holds.length - 1, holds.length - 1], holds });

/** Its words are one text, so they need no quotes. */
const phrase = (holds: (actual: unknown, expected: string) => boolean): Test => ({
  takes: [1, Number.POSITIVE_INFINITY],
  holds: (actual, ...words) => holds(actual, words.join(' ')),
});

const not = ({ takes, holds }: Test): Test => ({ takes, holds: async (...args) => !(await holds(...args)) });

const timed = (holds: (laterByMs: number) => boolean) =>
  fixed(async (actual, time) => holds((await timeOf(actual)) - (await timeOf(time))));

const hasMember = (key: string, json: string) => (item: unknown) =>
  isMap(item) && Object.hasOwn(item, key) && equalsJson(item[key], json);

/** Each of these is also there with `Not` before it. */
const TWO_WAY: Record<string, Test> = {
  Equal: phrase(equals),
  AlmostEqual: fixed((actual, near, by) => Math.abs(numberOf(actual) - numberOf(near)) <= numberOf(by)),
  BeNil: fixed((actual) => isNil(actual)),
  BeBetween: fixed((actual, low, high) => order(actual, low) > 0 && order(actual, high) < 0),
  BeBetweenOrEqual: fixed((actual, low, high) => order(actual, low) >= 0 && order(actual, high) <= 0),
  Contain: phrase((actual, wanted) => listOf(actual).some((item) => equals(item, wanted))),
  ContainKey: phrase((actual, key) => keysIn(actual).includes(key)),
  JSONEqual: phrase(equalsJson),
  JSONContain: phrase((actual, json) => listOf(actual).some((item) => equalsJson(item, json))),
  JSONContainWithKey: fixed((actual, key, json) => listOf(actual).some(hasMember(key, json))),
  BeIn: {
    takes: [1, Number.POSITIVE_INFINITY],
    holds: (actual, ...choices) => choices.some((choice) => equals(actual, choice)),
  },
  BeEmpty: fixed((actual) => lengthOf(actual) === 0),
  BeBlank: fixed((actual) => textOf(actual) === ''),
  StartWith: phrase((actual, start) => textOf(actual).startsWith(start)),
  EndWith: phrase((actual, end) => textOf(actual).endsWith(end)),
  ContainSubstring: phrase((actual, part) => textOf(actual).includes(part)),
};

const ONE_WAY: Record<string, Test> = {
  NotExist: fixed((actual) => textOf(actual) === ''),
  BeTrue: fixed((actual) => truthOf(actual) === true),
  BeFalse: fixed((actual) => truthOf(actual) === false),
  BeZeroValue: fixed((actual) => !isCollection(actual) && !isTrue(actual)),
  BeGreaterThan: fixed((actual, limit) => order(actual, limit) > 0),
  BeGreaterThanOrEqualTo: fixed((actual, limit) => order(actual, limit) >= 0),
  BeLessThan: fixed((actual, limit) => order(actual, limit) < 0),
  BeLessThanOrEqualTo: fixed((actual, limit) => order(actual, limit) <= 0),
  BeArray: fixed((actual) => Array.isArray(actual)),
  BeMap: fixed((actual) => isMap(actual)),
  HaveLength: fixed((actual, length) => lengthOf(actual) === numberOf(length)),
  JSONContainAllWithKey: fixed((actual, key, json) => listOf(actual).every(hasMember(key, json))),
  EqualTrimSpace: phrase((actual, expected) => textOf(actual).trim() === expected),
  MatchRegex: phrase((actual, pattern) => compileRegex(pattern).test(textOf(actual))),
  HappenBefore: timed((laterByMs) => laterByMs < 0),
  HappenOnOrBefore: timed((laterByMs) => laterByMs <= 0),
  HappenAfter: timed((laterByMs) => laterByMs > 0),
  HappenOnOrAfter: timed((laterByMs) => laterByMs >= 0),
  TimeEqual: timed((laterByMs) => laterByMs === 0),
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
