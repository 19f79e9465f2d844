import { expect, it } from 'vitest';
import { compileBodyDifferences } from '../../../src/behaviour/match/body.js';

const XML = `<r>${'<a>1</a>'.repeat(2000)}</r>`;
const JSON_LIST = JSON.stringify(Array(2000).fill({ a: 1 }));
const JSON_CHAIN = `${'['.repeat(90)}${']'.repeat(90)}`;

// With no limit, each of these would run for hours.
it.each([
  ['xpath', '//a[//a[//a[//b]]]', XML, '<r><a/><b/></r>'],
  ['xpath', '/r/a[../a[../a[../b]]]', XML, '<r><a/><b/></r>'],
  ['jsonPath', '$[?$[?$[?$..b]]]', JSON_LIST, '[{"b": 1}]'],
  ['jsonPath', '$..*..*..*..*..*..*..*..*..b', JSON_CHAIN, '[[[[[[[[{"b": 1}]]]]]]]]'],
])('stops the %s %s, which still matches the next body', (key, expression, large, small) => {
  const differences = compileBodyDifferences([{ [key]: expression }]);
  expect(differences(large)).toEqual([
    `body ${expression} should be there, but the body is more than ${expression} can search in its limit of one second`,
  ]);
  expect(differences(small)).toEqual([]);
});

it('passes on why a watched query failed', () => {
  const differences = compileBodyDifferences([{ jsonPath: '$..a..b' }]);
  expect(differences(`${'['.repeat(200)}${']'.repeat(200)}`)).toEqual([
    expect.stringContaining('JSON that is nested more than 100 deep'),
  ]);
});
