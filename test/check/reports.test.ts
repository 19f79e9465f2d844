import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DOMParser, onWarningStopParsing } from '@xmldom/xmldom';
import { beforeAll, expect, test } from 'vitest';
import { parse } from 'yaml';
import { folderWith } from '../support/folder.js';
import { check, refusal, withSteps } from './support.js';

const FORMATS = ['xml', 'json', 'yaml', 'tap', 'html'];
const SUITE = `
  name: Shop <script>
  vars: { password: 'hu"sh/9' }
  secrets: [password, token]
  testcases:
  - name: logs in
    steps:
    - script: echo t0ken-$((6 * 7))
      vars: { token: { from: result.systemout } }
      info: "{{.password}} {{.password | b64enc}} {{.password | urlencode}} {{.STUB_MQ_PASSWORD}}"
  - name: "fails # <b>"
    steps:
    - command: [printf, '\\001%s ]]>', "{{.password}}"]
      assertions: [result.systemout ShouldEqual {{.logs-in.token}}]
  - name: breaks
    steps: [{ command: [no-such-program] }]
  - name: is skipped
    skip: [password ShouldBeEmpty]
    steps: [{ script: exit 0 }]`;

let run, folder;
const announced = [];
const report = (extension) => readFileSync(join(folder, `test_results.${extension}`), 'utf8');

beforeAll(async () => {
  folder = join(folderWith(), 'new');
  const variables = { STUB_MQ_PASSWORD: 'of-the-stub' };
  const onCase = (result) => announced.push(result);
  run = await check(SUITE, { formats: FORMATS, outputDir: folder, verbose: true, variables, onCase });
});

test('no secret is in a report, or in what is announced on the way', () => {
  expect(readdirSync(folder)).toHaveLength(5);
  for (const text of [...FORMATS.map(report), JSON.stringify(announced)]) {
    expect(text).toContain('__hidden__');
    expect(text).not.toMatch(/sh(\/|%2F)9|t0ken-42|aHUic2gvOQ|of-the-stub/);
  }
});

test('a secret of any length is masked, and a short one does not spoil the mask', async () => {
  const variables = { long: 'ab'.repeat(50_000), short: 'hid' };
  const suite = withSteps({ info: '<{{.long}}> <{{.short}}>' });
  const { suites } = await check(suite, { variables, secrets: Object.keys(variables) });
  expect(suites[0].cases[0].steps[0].info).toEqual(['<__hidden__> <__hidden__>']);
});

test('JUnit XML', () => {
  const xml = new DOMParser({ onError: onWarningStopParsing }).parseFromString(report('xml'), 'text/xml');
  const first = (name) => xml.getElementsByTagName(name)[0];
  const totals = ['tests', 'failures', 'errors', 'skipped'].map((name) =>
    first('testsuite').getAttribute(name),
  );
  expect(totals).toEqual(['4', '1', '1', '1']);
  expect(first('testsuite').getAttribute('name')).toBe('Shop <script>');
  expect(first('failure').textContent).toMatch(
    /suite.yml:13: .*\n {2}expected: ShouldEqual __hidden__\n {2}actual: .*]]>"$/,
  );
  expect(first('error').getAttribute('message')).toContain('There is no program "no-such-program".');
  expect(first('skipped').getAttribute('message')).toBe('It runs only if password ShouldBeEmpty');
});

test('JSON and YAML', () => {
  expect(JSON.parse(report('json'))).toEqual(run);
  expect(parse(report('yaml'))).toEqual(run);
  expect(run).toMatchObject({ format: 1, status: 'FAIL', counts: { passed: 1, failed: 2, skipped: 1 } });
});

test('TAP', () => {
  expect(report('tap').match(/^\S.*/gm)).toEqual([
    'TAP version 13',
    '1..4',
    'ok 1 - Shop <script> / logs in',
    'not ok 2 - Shop <script> / fails \\# <b>',
    'not ok 3 - Shop <script> / breaks',
    'ok 4 - Shop <script> / is skipped # SKIP It runs only if password ShouldBeEmpty',
  ]);
  expect(parse(/^ {2}---\n(.*?)^ {2}\.\.\.$/ms.exec(report('tap'))[1]).failures[0].line).toBe(13);
});

test('HTML', () => {
  expect(report('html')).toContain('1 passed, 2 failed, 1 skipped');
  expect(report('html')).toContain('fails # &#60;b&#62;');
  expect(report('html')).not.toContain('<script');
});

test('a wrong format or folder is refused before the run', async () => {
  const suite = withSteps({ script: 'exit 0' });
  expect(await refusal(suite, { formats: ['jsn'] })).toBe(
    'Unknown report format "jsn". Did you mean "json"?',
  );
  const outputDir = join(folder, 'test_results.xml');
  expect(await refusal(suite, { formats: ['xml'], outputDir })).toMatch(
    /^Cannot write reports into .*Choose another/,
  );
});

test('a report that cannot be written is named', async () => {
  const outputDir = folderWith({ 'test_results.xml/in-the-way': '' });
  await expect(check(withSteps({ script: 'exit 0' }), { formats: ['xml'], outputDir })).rejects.toMatchObject(
    {
      exitCode: 1,
      message: expect.stringMatching(/^Cannot write the report .*test_results\.xml\. EISDIR/),
    },
  );
});
