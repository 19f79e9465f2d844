import { cpSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageFile } from '../../src/base/package.js';
import { stubctl, stubctlJson } from '../support/cli.js';
import { dedent, folderWith } from '../support/folder.js';

test('the example passes, with the endpoints of its environment', async () => {
  const cwd = folderWith();
  cpSync(packageFile('examples/check'), cwd, { recursive: true });
  await stubctlJson(['up'], { cwd });
  expect((await stubctlJson(['check', 'checks/'], { cwd })).counts).toEqual({
    passed: 2,
    failed: 0,
    skipped: 0,
  });
});

test('with no manifest it shows a failure, writes reports and exits with 1', async () => {
  const suite = dedent(`
    testcases:
    - name: adds
      steps:
      - script: echo {{add .a .b}}
        info: got {{.result.systemout}}
        assertions: [result.systemout ShouldEqual 3]
    - name: subtracts
      steps:
      - script: exit {{sub .b .a}}
        colour: red`);
  const cwd = folderWith({ 'sums.yml': suite, '.venomrc': 'output_dir: out' });
  const { code, stdout, stderr } = await stubctl(['check', '--var', 'a=1', '--html-report'], {
    cwd,
    env: { VENOM_VAR_b: '2' },
  });
  expect(stdout.replace(/[\d.]+m?s\b/g, 'TIME').replace(/result: .*/, 'result: ...')).toBe(
    dedent(`
      PASS sums.yml: adds (TIME)
        got 3
      FAIL sums.yml: subtracts (TIME)
        FAIL exec
          sums.yml:9: result.code is not as expected.
            expected: ShouldEqual 0
            actual:   1
          result: ...

      1 passed, 1 failed, 0 skipped in TIME`),
  );
  expect(stderr).toBe('Warning: sums.yml:10: The key "colour" is unknown, and is ignored.\n');
  expect(code).toBe(1);
  expect(readdirSync(join(cwd, 'out'))).toEqual(['test_results.html', 'test_results.xml']);
});

test('it takes executors from lib/ here, and ends though a plug-in leaves a timer', async () => {
  const cwd = folderWith({
    'deep/suite.yml': 'testcases: [{ steps: [{ type: own }] }]',
    'lib/own.yml': 'executor: own\nsteps: [{ script: exit 0 }]',
    'leaky.mjs': 'setInterval(() => {}, 1000); export default {};',
  });
  expect((await stubctlJson(['check', 'deep', '--plugin', 'leaky.mjs'], { cwd })).status).toBe('PASS');
});

test('a run that finds no test exits with 2', async () => {
  expect(await stubctl(['check', '-vv'], { cwd: folderWith() })).toMatchObject({
    code: 2,
    stderr: 'Error: Found no suite at ".". Name a YAML file, a folder or a pattern.\n',
  });
});

test('--list-steps describes each step and sensor', async () => {
  const { stdout } = await stubctl(['check', '--list-steps']);
  expect(stdout).toMatch(
    /^step http: Sends an HTTP request\.\n {2}KEY +MEANING\n.*\n {2}url \(required\) +Where/m,
  );
  expect(stdout).toMatch(/^sensor file: /m);
});
