import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { optionsFrom } from '../../src/check/settings.js';
import { hideActions, showActions } from '../../src/check/suite/actions.js';
import { render } from '../../src/check/variables/render.js';
import { Variables } from '../../src/check/variables/variables.js';
import { folderWith } from '../support/folder.js';
import { check, failures, passes, refusal, withSteps } from './support.js';

const variables = new Variables().with({
  s: 'a_b/c.d',
  text: 'Hello big World',
  n: 7,
  zero: 0,
  map: { b: [1, { 'X-Id': 'x' }], 'a b': 1, k: 'lower', K: 'upper' },
  'api.url': 'flat',
  api: 'scalar',
});

test.each([
  ['{{.map.b}}', '[1,{"X-Id":"x"}]'],
  ['{{.map.b.b1.X-Id}} {{.map.b.1.x-id}} {{.map.a_b}}', 'x x 1'],
  ['{{.map.k}} {{.map.K}}', 'lower upper'],
  ['{{.map.b.__Len__}} {{.map.__len__}} {{.map.b.__Type__}} {{.map.__type__}}', '2 4 Array Map'],
  ['{{.api}} {{.api.url}}', 'scalar flat'],
  ['{{ .nope.x | upper }} {{.map.b.b2}}', '{{ .nope.x | upper }} {{.map.b.b2}}'],
  ['{{range .map.b}}{{.}}{{$.n}};{{end}}{{.n}}', '17;{"X-Id":"x"}7;7'],
  ['{{with .map}}{{.k}}{{end}}{{if .nope | default ""}}a{{else if eq .n "7"}}b{{end}}', 'lowerb'],
  ['{{.map}}', '{"K":"upper","a b":1,"b":[1,{"X-Id":"x"}],"k":"lower"}'],
  ['{{$x := .n}} {{- $x}} {{(index .map.b 1).nope | default .n}}', '7 7'],
])('%s', (template, wanted) => {
  expect(render(template, variables)).toBe(wanted);
});

test.each([
  "docker inspect -f '{{range .Mounts}}{{.Source}}{{end}} {{json .}} {{.}}'",
  '{{if .State.Running}}up{{else}}down{{end}}',
  '{{range $name, $value := .Request.Headers}}{{$name}}={{ $value | upper }}{{end}}',
  '{{ $path := .Request.Path }}{{ if $path }}a{{ end }}',
  'Dear {{customer}}, {{- end -}} ',
])("someone else's template stays, with our variables filled in: %s", (template) => {
  const missed = [];
  expect(render(`${template}{{.n}}`, variables, missed)).toBe(`${template}7`);
  expect(missed).not.toEqual([]);
});

/** All of Venom's 49. */
test.each([
  ['.text | abbrev 8', 'Hello...'],
  ['.text | abbrevboth 6 9', '...big...'],
  ['.text | trunc 5 | upper | lower | title | untitle | swapcase', 'HELLO'],
  ['" a " | trim | repeat 2 | quote | squote', `'"aa"'`],
  ['.text | substr 6 9', 'big'],
  ['"$-a-$" | trimall "$" | trimAll "-"', 'a'],
  ['.s | trimPrefix "a" | trimSuffix "d" | replace "_" "+"', '+b/c.'],
  ['.text | nospace', 'HellobigWorld'],
  ['.text | initials', 'HbW'],
  ['print (randAlphaNum 1) (randAlpha 2) (randASCII 3) (randNumeric 4) | shuffle | len', '10'],
  ['"aB" | snakecase | camelcase', 'AB'],
  ['"a" | indent 1 | nindent 1', '\n  a'],
  ['.n | plural "one" "many"', 'many'],
  ['.nope | default .nada "x"', 'x'],
  ['.zero | default 5 | toString', '0'],
  ['empty .nope | ternary "y" "n"', 'y'],
  ['coalesce .nope .n', '7'],
  ['"false" | ternary (empty .zero) (empty .zero | not)', 'true'],
  ['.map.b | toJSON', JSON.stringify('[1,{"X-Id":"x"}]')],
  ['.n | toPrettyJSON', '"7"'],
  ['.map.b | b64enc', btoa('[1,{"X-Id":"x"}]')],
  ['"YQ==" | b64dec', 'a'],
  ['.s | escape', 'a-b-c-d'],
  ['`a"b` | stringQuote', 'a\\"b'],
  ['mod (div (mul (sub (add .n "3") 1) 4) 2) 5', '3'],
  ['"a b&c*~" | urlencode', 'a+b%26c%2A~'],
  ['print (dirname .s) " " (basename .s)', 'a_b c.d'],
])('the helpers in %s', (pipeline, wanted) => {
  expect(render(`{{ ${pipeline} }}`, variables)).toBe(wanted);
});

test('every flattened name finds its value', () => {
  const key = fc.stringMatching(/^[a-zA-Z][\w-]{0,4}$/);
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      fc.integer(),
      fc.array(tie('tree'), { maxLength: 3 }),
      fc.dictionary(key, tie('tree'), { maxKeys: 3 }),
    ),
  }));
  function visit(all, path, value) {
    expect(all.get(path.join('.'))).toEqual(value);
    for (const [name, member] of Object.entries(value))
      visit(all, [...path, Array.isArray(value) ? path.at(-1) + name : name], member);
  }
  fc.assert(fc.property(tree, (root) => visit(new Variables().with({ root }), ['root'], root)));
});

test('hiding actions keeps every column, and can be undone', () => {
  const text = fc
    .array(fc.oneof(fc.constantFrom('{{', '}}', '\n', 'é'), fc.string()))
    .map((parts) => parts.join(''));
  fc.assert(
    fc.property(text, (written) => {
      expect(hideActions(written)).toHaveLength(written.length);
      expect(showActions(hideActions(written))).toBe(written);
    }),
  );
});

describe('in a suite', () => {
  test('a placeholder may stand unquoted, and its value stays a value', () =>
    passes(
      `
      testcases:
      - steps:
        - command: {{.words}}
          stdin: {{.tricky}}
          retry: {{.n}}
          assertions: [result.systemout ShouldEqual {{.tricky}}]
        - command: [echo, {{.tricky | trunc 2 | quote}}, "{{.no | default \\"x\\"}}", "{{.no | default "y"}}"]
          assertions: ['result.systemout ShouldEqual "a: x y"']`,
      { variables: { words: ['cat'], tricky: 'a: b\n- "c" # d', n: '1' } },
    ));

  test('if and range can write YAML, and failures keep their lines', async () => {
    const suite = `
      vars:
        sizes: [1, 2, 3]
      testcases:
      {{- range .sizes }}
      - name: size {{.}}
        steps:
        - script: echo {{.}}
          assertions:
          - result.systemout ShouldBeLessThan 3
      {{- end }}`;
    const { cases } = (await check(suite)).suites[0];
    expect(cases.map(({ name, status }) => `${name} ${status}`)).toEqual([
      'size 1 PASS',
      'size 2 PASS',
      'size 3 FAIL',
    ]);
    expect(cases[2].steps[0].failures[0].line).toBe(9);
  });

  test('a given variable wins, a random one stays, and one may name a later case', () =>
    passes(
      `
      name: Sources
      vars:
        host: suite
        url: http://{{.host}}
        early: "{{.id}}"
        id: "{{randAlpha 20}}"
        later: "{{.First-case.n}}"
        zip: 007
        db: { name: suite, port: 5432 }
      testcases:
      - name: First case!
        steps:
        - script: echo order 42
          vars:
            n: { from: result.systemout, regex: 'order (\\d+)' }
            none: { from: result.systemout, regex: 'x(y)', default: fallback }
      - name: the second
        vars: { own: "{{.venom.testcase}}", host: case }
        steps:
        - assertions:
          - url ShouldEqual http://given
          - host ShouldEqual given
          - db.name ShouldEqual given
          - db.port ShouldEqual 5432
          - id ShouldEqual {{.early}}
          - later ShouldEqual 42
          - zip ShouldEqual "007"
          - own ShouldEqual the-second
          - First-case.none ShouldEqual fallback
          - venom.testsuite ShouldEqual Sources
          - venom.testsuite.shortName ShouldEqual suite
          - venom.testsuite.totalSteps ShouldEqual 2
          - venom.teststep.number ShouldEqual 1`,
      { variables: { host: 'given', db: { name: 'given' } } },
    ));

  test('a random value that names what is known only later stays while that does', () =>
    passes(`
      vars: { user: "{{.venom.testcase}}-{{randAlpha 20}}" }
      testcases:
      - name: a
        steps: [{ assertions: [user ShouldStartWith a-, "user ShouldEqual {{.user}}"] }]
      - name: b
        steps: [{ assertions: [user ShouldStartWith b-] }]`));

  test("what is escaped or indented for Venom's YAML comes out as it does there", async () => {
    const suite = `
      vars: { json: '{"a":"b"}', lines: "a\\n b", word: cat }
      testcases:
      - steps:
        - script: {{.word | squote}}
          stdin: "{{.json | stringQuote}}"
          info: "{{.result.systemout}}"
        - script: cat
          stdin: |
            {{.json | stringQuote}}
            {{- .lines | nindent 6 }}
      {{ .lines | indent 7 }}
          info: "{{.result.systemout}}"`;
    const { steps } = (await passes(suite)).suites[0].cases[0];
    expect(steps.flatMap(({ info }) => info)).toEqual(['{"a":"b"}', '{\\"a\\":\\"b\\"}\na\n b\n a\n  b']);
  });

  test('what a step gives is never run as a template', () =>
    passes(`
      vars: { secret: hush }
      testcases:
      - steps:
        - script: printf '{%s.secret}}' '{'
          vars: { got: { from: result.systemout } }
        - script: cat
          stdin: "{{.got}}"
          assertions: [result.systemout ShouldNotContainSubstring hush]`));

  test('a result does not show through the next one', async () => {
    const suite = `
      testcases:
      - steps:
        - script: echo '{"a":1}'
        - script: echo '{"b":1}'
          assertions: [result.systemoutjson.a ShouldBeNil]
          vars: { a: { from: result.systemoutjson.a } }`;
    expect(await failures(suite)).toEqual([
      'suite.yml:6: There is no "result.systemoutjson.a" to extract. Check the name, or give a "default".',
    ]);
  });

  test('data comes from JSON, YAML and CSV files', () =>
    passes(
      `
      data: { people: people.csv, prices: prices.json, limits: limits.yml }
      vars: { first: "{{.people.people0.name}}" }
      testcases:
      - steps:
        - range: "{{.people}}"
          assertions: [value.age ShouldBeLessThan {{.limits.age}}]
        - assertions: ['first ShouldEqual "Lovelace; Ada"', people ShouldHaveLength 2, prices.tea ShouldEqual 1.5]`,
      {
        files: {
          'people.csv': '\ufeffname;age\r\n"Lovelace; Ada";36\r\nAlan;41\r\n',
          'prices.json': '{"tea": 1.50}',
          'limits.yml': 'age: 50',
        },
      },
    ));

  test.each([
    ['data: { a: no.csv }', 'suite.yml:1:12: Cannot read no.csv. It does not exist. Check the path.'],
    [
      'vars: { a: "{{.b}}", b: "{{.a}}" }',
      'suite.yml:1:7: The variable that holds {{.b}} is defined through itself.',
    ],
    [
      'testcases:\n{{- if .nope }}\n- name: a\n{{- end }}',
      'suite.yml:2: This names a variable that is not defined. Set it, or add: | default ""',
    ],
  ])('%s is refused', async (suite, message) => {
    expect(await refusal(suite)).toBe(message);
  });
});

describe('settings', () => {
  test('a flag beats .venomrc, which beats a VENOM_ variable, and a file of variables comes last', async () => {
    const file = join(folderWith({ 'vars.yml': 'a: file\nd: file\ne: {{.a}}' }), 'vars.yml');
    const folder = folderWith({
      '.venomrc': 'variables: [b=rc, c=rc]\nformat: tap\nhtml_report: true\noutput_dir: rc\nsecrets: [b]',
    });
    const env = {
      VENOM_VAR_a: 'env',
      VENOM_VAR: 'b=env f=two words',
      VENOM_FORMAT: 'json',
      VENOM_STOP_ON_FAILURE: 'true',
      VENOM_LIB_DIR: 'x:y',
    };
    const flags = {
      variables: ['d=x=1', 'list=[1, b]', 'quoted="007"', 'odd=[x'],
      variables_files: [file],
      output_dir: 'flag',
      format: undefined,
    };
    expect(
      await optionsFrom(flags, expect.unreachable, { env, folders: [folderWith(), folder] }),
    ).toMatchObject({
      variables: {
        a: 'env',
        b: 'rc',
        c: 'rc',
        d: 'x=1',
        e: '{{.a}}',
        f: 'two words',
        list: [1, 'b'],
        quoted: '007',
        odd: '[x',
      },
      secrets: ['b'],
      formats: ['tap', 'html'],
      outputDir: 'flag',
      stopOnFailure: true,
      libDirs: ['x', 'y'],
    });
  });

  test('--lib-dir must name folders that exist', async () => {
    const flags = { lib_dir: `${folderWith()}:no-such-lib` };
    await expect(optionsFrom(flags, expect.unreachable, { env: {}, folders: [] })).rejects.toThrow(
      '--lib-dir: There is no folder "no-such-lib". Correct it, or leave it out.',
    );
  });

  test('a wrong value names its source', async () => {
    const options = optionsFrom({}, expect.unreachable, {
      env: { VENOM_STOP_ON_FAILURE: 'perhaps' },
      folders: [],
    });
    await expect(options).rejects.toThrow('VENOM_STOP_ON_FAILURE: stop_on_failure: Expected true or false');
  });
});

test('masks a long secret also where a complaint repeats only its start', async () => {
  const step = { type: 'tcp', host: '127.0.0.1', port: '{{.token}}' };
  const suite = { vars: { token: 'hush'.repeat(30) }, secrets: ['token'], ...withSteps(step) };
  expect(await failures(suite)).toEqual([expect.stringContaining('not "__hidden__"')]);
});
