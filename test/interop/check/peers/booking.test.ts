import { beforeAll, expect, it } from 'vitest';
import { need } from '../../../../scripts/need.js';
import { packageFile } from '../../../../src/base/package.js';
import { stubctl } from '../../../support/cli.js';
import { folderWith } from '../../../support/folder.js';

beforeAll(() => void need('postgresql'));

async function runExample(...flags) {
  const args = ['run', '-f', packageFile('examples/booking/stubs.yml'), ...flags];
  const { code, stdout, stderr } = await stubctl(args, { cwd: folderWith() });
  return { code, output: stdout + stderr };
}

it('passes the booking example', async () => {
  expect(await runExample()).toEqual({ code: 0, output: expect.stringContaining('4 passed, 0 failed') });
});

it('fails it when the users service breaks', async () => {
  expect(await runExample('--set', 'users.fault={rate: 100%, status: 500}')).toEqual({
    code: 1,
    output: expect.stringMatching(/MustEqual 201\s+actual: +"?503/),
  });
});
