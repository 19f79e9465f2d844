import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { packageFile } from '../../../src/base/package.js';
import { failuresIn } from '../../check/support.js';
import { stubctl } from '../../support/cli.js';

const SUITES = packageFile('../shared/suites/venom');

test("all of Venom's own suites pass, with the flags that Venom runs them with", async () => {
  const variables = ['--var-from-file', 'vars/vars.yml', '--var', 'array_from_var=["biz","buz"]'];
  const args = ['.', 'assertions', ...variables, '--json', '--verbose'];
  const { code, stdout } = await stubctl(['check', ...args], {
    cwd: SUITES,
    env: { VENOM_VAR_MY_ENVAR: 'foo' },
  });
  const run = JSON.parse(stdout);
  expect(failuresIn(run)).toEqual([]);
  expect(code).toBe(0);

  const files = ['.', 'assertions'].flatMap((folder) =>
    readdirSync(join(SUITES, folder)).map((name) => join(folder, name)),
  );
  const passed = run.suites.filter(({ status }) => status === 'PASS').map(({ file }) => file);
  expect(passed.sort()).toEqual(files.filter((name) => name.endsWith('.yml')).sort());

  const suite = (file) => run.suites.find((each) => each.file === file);
  const steps = suite('skip.yml').cases.flatMap((each) => each.steps);
  expect(steps.map(({ status }) => status === 'SKIP')).toEqual(
    steps.map(({ name }) => name.startsWith('skip-')),
  );
  expect(suite('hide_secrets.yml').cases[0].steps[0].output).toContain('myvar __hidden__');
});
