import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { runChecks } from '../../src/check/check.js';
import { firstJsonIn } from '../../src/check/json.js';
import { withContinuationsIndented } from '../../src/check/suite/continuations.js';
import { rowsIn } from '../../src/check/suite/csv.js';
import { parseTemplated } from '../../src/check/suite/file.js';
import { dataOf } from '../../src/check/suite/nodes.js';
import { filePosition } from '../../src/manifest/document.js';
import { dedent, folderWith } from '../support/folder.js';
import { failures, failuresIn, passes, refusal, withSteps } from './support.js';

const read = (text) => dataOf(parseTemplated(text, filePosition('suite.yml')));

describe('a suite, its executor and its data, saved', () => {
  const files = {
    'suite.yml': dedent(`
      data: { rows: rows.csv }
      testcases:
      - steps:
        - type: same
          text: "{{.rows.rows0.name}}"
        - assertions: [rows ShouldBeEmpty]`),
    'lib/same.yml':
      'executor: same\ninput: { text: {} }\nsteps:\n- script: |\n    test {{.input.text}} = é\n',
    'rows.csv': 'id,name\n1,é\n',
  };

  test.each([
    ['with a BOM', (text) => `\ufeff${text}`],
    ['with CRLF', (text) => text.replaceAll('\n', '\r\n')],
    ['in UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
    ['in big-endian UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16()],
  ])('%s give the same result and lines', async (_how, save) => {
    const saved = Object.entries(files).map(([name, text]) => [name, save(text)]);
    expect(failuresIn(await runChecks([folderWith(Object.fromEntries(saved))]))).toEqual([
      'suite.yml:6: rows is not as expected.\n  expected: ShouldBeEmpty\n  actual:   [{"id":"1","name":"é"}]',
    ]);
  });
});

describe('is refused, with the cause', () => {
  const levels = (first, next) => [
    first,
    ...Array.from({ length: 12 }, (_, level) => next(level + 1, level)),
  ];
  const aliases = levels('a0: &a0 x', (n, before) => `a${n}: &a${n} [${`*a${before},`.repeat(9)}]`);
  const templates = levels('  a0: x', (n, before) => `  a${n}: "${`{{.a${before}}}`.repeat(9)}"`);

  test.each([
    ['tabs', 'testcases:\n\t- a', /^suite.yml:2:1: YAML does not allow tabs/],
    ['a quote left open', 'name: "a\nvars:\n  b: "c"', /^suite.yml:1:\d+: .*closing "quote/],
    ['an alias bomb', aliases.join('\n'), /^suite.yml:\d+:\d+: .* limit of 500,000 values/],
    [
      'a bomb of variables',
      `vars:\n${templates.toReversed().join('\n')}`,
      /^suite.yml:2:3: .* limit of 16 MiB/,
    ],
    ['a file over the limit', `# ${'x'.repeat(17 * 2 ** 20)}`, /^suite.yml: .*16 MiB/],
    ['a list', '- script: exit 0', /^Found no test in suite.yml/],
  ])('%s', async (_what, suite, message) => {
    expect(await refusal(suite)).toMatch(message);
  });

  test('a legacy code page', async () => {
    const folder = folderWith({ 'a.yml': Buffer.from('name: café\n', 'latin1') });
    await expect(runChecks([folder])).rejects.toThrow(/a\.yml:1: .*UTF-8/);
  });
});

describe('CSV', () => {
  test.each([
    'id,name\n1,"Ada, L"',
    'id, name \r\n1, "Ada, L"\n  \n,\n',
    'sep=;\nid;name;\n1;Ada, L;\n',
    '\nid\tname\n1\tAda, L\n',
  ])('%j is one row', async (text) => {
    expect(await rowsIn(text)).toEqual([{ id: '1', name: 'Ada, L' }]);
  });

  test.each([
    ['Customers,\nid,name\n1,Ada', 'Column 2 has no name. The first line must name the columns.'],
    ['id,id\n1,2', 'Two columns are named "id".'],
    ['id,name\n', 'It has no line below its header.'],
    ['id,name\n1,Ada\n2', 'line 3'],
  ])('%j is refused', async (text, message) => {
    await expect(rowsIn(text)).rejects.toThrow(message);
  });
});

describe('as in Go', () => {
  test('the later lines of a quoted text or a list need no indentation, and keep their numbers', async () => {
    const suite = `
      testcases:
      - steps:
        - script: 'echo ''{
        "a": 1
      }'''
          assertions: [
          result.systemoutjson.a ShouldEqual 1,
          "result.systemoutjson.a ShouldEqual 2"
          ]
      ---`;
    expect(await failures(suite)).toEqual([expect.stringMatching(/^suite.yml:8: /)]);
  });

  const value = fc.jsonValue({ maxDepth: 3 }).map((json) => JSON.parse(JSON.stringify(json)));
  const plain = value.filter((json) => !/\{\{|__proto__/.test(JSON.stringify(json)));

  test('any JSON can be pasted in at the margin', () => {
    fc.assert(
      fc.property(plain, plain, (a, b) => {
        const pasted = (json) => JSON.stringify(json, null, 1).replace(/^ +/gm, '');
        const text = `steps:\n  - a: ${pasted(a)}\n    b: ${pasted(b)}\n`;
        expect(JSON.parse(JSON.stringify(read(text)))).toEqual({ steps: [{ a, b }] });
      }),
    );
  });

  test('and indenting changes nothing in valid YAML', () => {
    const style = fc.record({
      collectionStyle: fc.constantFrom('block', 'flow'),
      defaultStringType: fc.constantFrom('PLAIN', 'QUOTE_SINGLE', 'QUOTE_DOUBLE', 'BLOCK_LITERAL'),
    });
    fc.assert(
      fc.property(plain, style, (json, options) => {
        const text = stringify(
          { json },
          { ...options, defaultKeyType: 'PLAIN', lineWidth: 20, minContentWidth: 0 },
        );
        expect(parse(withContinuationsIndented(text))).toEqual(parse(text));
      }),
    );
  });

  test('an output is its first JSON value', () => {
    fc.assert(
      fc.property(value, fc.string(), (json, rest) => {
        expect(firstJsonIn(`${JSON.stringify(json)}\n${rest}`)).toEqual(json);
      }),
    );
  });
});

test("a folder's manifest and executors are not taken for suites", async () => {
  const suite = 'testcases: [{ steps: [{ script: exit 0 }] }]';
  const files = { 'a.yml': suite, 'stubs.yml': 'stubs: {}', 'own.yml': 'executor: own' };
  expect((await runChecks([folderWith(files)])).suites).toHaveLength(1);
});

test('a file where a folder is looked for holds nothing', async () => {
  const step = { type: 'readfile', path: 'lib/a', assertions: ['result.err ShouldEndWith not found'] };
  await passes(withSteps(step), { files: { lib: '' } });
});

test('anchors and merge keys work, and a key that holds them is no mistake', async () => {
  const run = await passes(`
    x-failing: &failing { script: exit 3, assertions: [result.code ShouldEqual 3] }
    testcases:
    - steps: [*failing, { <<: *failing, name: again }]`);
  expect(run.suites[0].warnings).toEqual([]);
});
