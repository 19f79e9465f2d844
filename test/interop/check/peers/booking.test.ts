import { expect, it, onTestFinished } from 'vitest';
import { need } from '../../../../scripts/need.js';
import { packageFile } from '../../../../src/base/package.js';
import { stubctl } from '../../../support/cli.js';

const inExample = (...args) => stubctl(args, { cwd: packageFile('examples/booking') });

it('passes the booking example, and fails it when the users service breaks', async () => {
  need('postgresql');
  onTestFinished(() => inExample('down', '--volumes'));
  expect(await inExample('up')).toMatchObject({ code: 0 });
  expect(await inExample('check', 'checks')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('4 passed, 0 failed'),
    stderr: '',
  });

  expect(await inExample('set', 'users', 'fault={rate: 100%, status: 500}')).toMatchObject({ code: 0 });
  const { code, stdout } = await inExample('check', 'checks');
  expect(stdout).toMatch(/MustEqual 201\s+actual: +"?503/);
  expect(code).toBe(1);
});
