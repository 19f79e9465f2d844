import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { runChecks } from '../../src/check/check.js';
import { dedent, folderWith } from '../support/folder.js';
import { isRunning } from '../support/processes.js';
import { eventually } from '../support/stubs.js';
import { check, failures, passes, refusal, withSteps } from './support.js';

const COUNT = 'echo >> count; wc -l < count | tr -d " "';
const stepsOf = async (suite, options) => (await check(suite, options)).suites[0].cases[0].steps;
const outline = (steps) => steps.map(({ name, status }) => `${name} ${status}`);

test('retry stops at the first pass, at its limit, or when retry_if no longer holds', async () => {
  const step = { script: COUNT, retry: 3, delay: '1ms' };
  const steps = await stepsOf(
    withSteps(
      { ...step, assertions: ['result.systemout ShouldEqual 2'] },
      { ...step, assertions: ['result.systemout ShouldEqual 0'] },
      {
        ...step,
        assertions: ['result.systemout ShouldEqual 0'],
        retry_if: ['result.systemout ShouldNotEqual 8'],
      },
    ),
  );
  expect(steps.map(({ status, retries }) => [status, retries])).toEqual([
    ['PASS', 1],
    ['FAIL', 3],
    ['FAIL', 1],
  ]);
});

test('range takes a list, a map or a count, and skip can look at the turn', async () => {
  const steps = await stepsOf(
    withSteps(
      {
        name: '{{.value}}',
        range: ['a', 'b'],
        skip: ['value ShouldNotEqual a'],
        assertions: ['index ShouldEqual 1'],
      },
      { name: 'map', range: { y: 1, x: 2 }, assertions: ['value ShouldEqual 2'] },
      { name: 'count', range: '{{.n}}', assertions: ['value ShouldEqual {{.index}}'] },
      { name: 'guarded', range: '{{.unset}}', skip: ['unset ShouldNotBeNil'], script: 'exit 1' },
      { name: 'wrong', range: 'many', script: 'exit 0' },
    ),
    { variables: { n: '2' } },
  );
  expect(outline(steps).slice(1)).toEqual([
    'b [1] PASS',
    'map [x] PASS',
    'map [y] FAIL',
    'count [0] PASS',
    'count [1] PASS',
    'guarded SKIP',
    'wrong FAIL',
  ]);
  expect(steps[0].status).toBe('SKIP');
  expect(steps.at(-1).failures[0].message).toBe(
    '"range" takes a list, a map or a whole number up to 100,000.',
  );
});

test('skip lists the conditions for running', async () => {
  const steps = [{ script: 'exit 0' }];
  const testcases = ['a ShouldEqual 1', 'a ShouldEqual 2', 'b ShouldNotBeEmpty', 'b ShouldEqual 1'].map(
    (condition) => ({ skip: [condition], steps }),
  );
  const run = await check({ testcases }, { variables: { a: 1 } });
  expect(run.suites[0].cases.map(({ status }) => status)).toEqual(['PASS', 'SKIP', 'SKIP', 'SKIP']);
  expect(run.counts).toEqual({ passed: 1, failed: 0, skipped: 3 });
  expect(run.suites[0].warnings).toMatchObject([{ message: 'The variable "b" is not defined.' }]);
});

test('--stop-on-failure ends the suite', async () => {
  const testcases = [1, 0].map((code) => ({ steps: [{ script: `exit ${code}` }, { script: 'exit 0' }] }));
  const ran = async (options) =>
    (await check({ testcases }, options)).suites[0].cases.map(({ status, steps }) => [status, steps.length]);
  expect(await ran()).toEqual([
    ['FAIL', 2],
    ['PASS', 2],
  ]);
  expect(await ran({ stopOnFailure: true })).toEqual([
    ['FAIL', 1],
    ['SKIP', 0],
  ]);
});

test('a time-out fails the step', async () => {
  const [step] = await stepsOf(withSteps({ script: 'sleep 100', timeout: 0.1 }));
  expect(step.failures).toMatchObject([{ kind: 'error', message: 'Timed out after 100ms.' }]);
});

test('an interruption ends what a script started', async () => {
  const [file, controller] = [join(folderWith(), 'pid'), new AbortController()];
  const run = check(withSteps({ script: `sleep 100 & echo $! > ${file}; wait` }), {
    signal: controller.signal,
  });
  const pid = await eventually(() => Number(/\d+\n/.exec(readFileSync(file, 'utf8'))[0]));
  controller.abort(new Error('Interrupted.'));
  await expect(run).rejects.toThrow('Interrupted.');
  await eventually(() => expect(isRunning(pid)).toBe(false));
});

test('suites run in parallel, and are reported in order', async () => {
  const meeting = (own, other) =>
    JSON.stringify({
      name: own,
      ...withSteps({ script: `touch ${own}; until [ -e ${other} ]; do sleep 0.05; done`, timeout: 30 }),
    });
  const run = await runChecks([folderWith({ 'a.yml': meeting('a', 'b'), 'b.yaml': meeting('b', 'a') })], {
    parallel: 2,
  });
  expect(outline(run.suites)).toEqual(['a PASS', 'b PASS']);
});

test('keys are read in any letter case; a wrong value fails, and an unknown key warns', async () => {
  const run = await check(`
    testcases:
    - steps:
      - type: exec
        Script: echo {{.nope}}
        assertion: [result.code ShouldEqual 1]
      - type: tcp
        port: high
      - scrpt: exit 1`);
  const [{ warnings, cases }] = run.suites;
  expect(warnings.map(({ line, message }) => `${line}: ${message}`)).toEqual([
    '4: The variable "nope" is not defined.',
    '5: The key "assertion" is unknown, and is ignored. Did you mean "assertions"?',
  ]);
  expect(
    cases[0].steps.flatMap((step) => step.failures).map(({ line, message }) => `${line}: ${message}`),
  ).toEqual([
    '7: port: Expected a whole number from 1 to 65,535, not "high".',
    '8: This step does nothing. Give it a "type", a "script" or "assertions".',
  ]);
});

test('a run with no test is refused', async () => {
  expect(await refusal('name: empty\ntestcases: [{ name: idle }]')).toBe(
    'Found no test in suite.yml. A suite has "testcases", each with "steps".',
  );
  await expect(runChecks([join(folderWith(), '*.yml')])).rejects.toThrow('Found no suite at');
});

describe('executors', () => {
  const files = {
    'lib/greet.yml': dedent(`
      executor: greet
      input: { who: world, tags: {} }
      steps:
      - script: echo '{"text":"hello {{.input.who}}"}'
        assertions: [input.who ShouldNotEqual nobody]
        vars: { code: { from: result.code } }
      - script: exit 1
        skip: [greet.code ShouldNotEqual 0]
      output:
        deep: { list: "[1]" }
        raw: "{{.result.systemout}}"
        tags: {{.input.tags}}`),
    'lib/deep/even.yml': 'executor: ShouldBeMultipleOf\nsteps:\n- script: exit {{mod .a .b}}',
    'lib/loop.yml': 'executor: loop\nsteps: [{ type: loop }]',
    'lib/other.yml': 'not: [an executor',
  };

  test('take inputs, give outputs and can be assertions', () =>
    passes(
      withSteps(
        {
          type: 'greet',
          who: '',
          assertions: [
            'result.rawjson.text ShouldEqual hello world',
            'result.deep.listjson.listjson0 ShouldEqual 1',
          ],
        },
        {
          type: 'greet',
          who: 'Ada',
          tags: [4],
          assertions: ['result.raw ShouldContainSubstring Ada', 'result.tags.tags0 ShouldBeMultipleOf 2'],
        },
      ),
      { files },
    ));

  test('fail at their own lines', async () => {
    const suite = withSteps(
      { type: 'greet', who: 'nobody' },
      { type: 'loop' },
      { assertions: ['n ShouldBeMultipleOf 2'] },
    );
    expect(
      (await failures(suite, { files, variables: { n: 3 } })).map((text) => text.split('\n')[0]),
    ).toEqual([
      'lib/greet.yml:5: input.who is not as expected.',
      'lib/loop.yml:1: Executors can call each other 32 deep at most.',
      expect.stringMatching(/^suite.yml:\d+: n is not as expected/),
      'lib/deep/even.yml:3: result.code is not as expected.',
    ]);
  });
});

describe('plug-ins', () => {
  const plugin = `export default ({ z }) => ({
    steps: [{ name: 'double', description: '', keys: { n: z.number() }, run: ({ n }) => ({ n: n * 2 }) }],
    sensors: [{ name: 'bell', description: '', keys: {}, arm: (_, { heard }) => heard({ rang: true }) }],
    assertions: [{ name: 'ShouldBeEven', takes: [0, 0], holds: (n) => n % 2 === 0 }],
    reports: [{ name: 'count', extension: 'txt', write: (run) => String(run.counts.passed) }],
  });`;
  const testcases = [
    {
      sensors: [{ type: 'bell', assertions: ['result.rang ShouldBeTrue'] }],
      steps: [
        { type: 'double', n: '{{add 1 2}}', assertions: ['result.n MustBeEven', 'result.n ShouldEqual 6'] },
      ],
    },
  ];

  test.each([
    ['./own.mjs', { 'own.mjs': plugin }],
    [
      'own',
      {
        'node_modules/own/package.json': '{"exports":{"import":"./a.mjs"}}',
        'node_modules/own/a.mjs': plugin,
      },
    ],
  ])('%s adds a step, a sensor, an assertion and a report', async (name, files) => {
    const outputDir = folderWith();
    await passes({ plugins: [name], testcases }, { files, formats: ['count'], outputDir });
    expect(readFileSync(join(outputDir, 'test_results.txt'), 'utf8')).toBe('1');
  });

  test.each([
    ['absent', '', 'Run "npm install absent", or start the path of a file with "./".'],
    [
      './a.mjs',
      'export default { steps: [{ name: "a", description: "", keys: {} }] }',
      'Its default export.steps.0.run: expected a function.',
    ],
    [
      './a.mjs',
      'export default { reports: [{ name: "xml", extension: "x", write() {} }] }',
      'The name "xml" is taken.',
    ],
  ])('a wrong one is refused: %s %s', async (name, code, message) => {
    expect(await refusal(`plugins: [${name}]`, { files: { 'a.mjs': code } })).toBe(
      `suite.yml:1:11: Cannot load the plug-in "${name}". ${message}`,
    );
  });
});
