import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { need } from '../../../scripts/need.js';
import { compileMatcher } from '../../../src/behaviour/match/matcher.js';
import { compileTemplate } from '../../../src/behaviour/template/compile.js';
import { CASES, DATA } from '../../behaviour/template/go-cases.js';
import { templates } from '../../behaviour/template/templates.js';

const program = join(need('go-template'), 'render');

/** What Go with Sprig gives for each, or null where it fails. */
const inGo = (texts) =>
  JSON.parse(execFileSync(program, { input: JSON.stringify({ data: DATA, templates: texts }) }));

it('gives the results that our own tests expect', () => {
  expect(inGo(CASES.map(([text]) => text))).toEqual(CASES.map(([, expected]) => expected));
});

it('renders generated templates as we do', () => {
  const texts = fc.sample(templates, 1000);
  const rendered = inGo(texts)
    .map((result, index) => [texts[index], result])
    .filter(([, result]) => result !== null);
  expect(rendered.length).toBeGreaterThan(900);
  for (const [text, result] of rendered) expect(compileTemplate(text)(DATA), text).toBe(result);
});

it('accepts and matches regular expressions as ShouldMatch does', () => {
  const pieces =
    'a b é . * + ? | ( ) ^ $ [a-c] [^a] [[:upper:]] \\d \\b \\pL \\z \\Q.\\E {2} (?i) (?s) (?m) (?=a) \\1'.split(
      ' ',
    );
  const pattern = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((all) => all.join(''));
  const pairs = fc.sample(fc.tuple(pattern, fc.string({ unit: fc.constantFrom(...'abAé1.\n') })), 1000);
  const verdicts = inGo(
    pairs.map((pair) => `{{ mustRegexMatch ${pair.map((text) => JSON.stringify(text)).join(' ')} }}`),
  );
  for (const [index, [value, text]] of pairs.entries()) {
    const match = () => String(compileMatcher({ matcher: 'ShouldMatch', value })(text));
    if (verdicts[index] === null) expect(match, value).toThrow(SyntaxError);
    else expect(match(), `${value} on ${text}`).toBe(verdicts[index]);
  }
});
