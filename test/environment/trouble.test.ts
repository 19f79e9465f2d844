import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Readiness } from '../../src/environment/readiness.js';
import { startStubs } from '../support/stubs.js';

const MANIFEST = { stubs: { web: { kind: 'http' } } };

it('says why a stub was not ready in time', async () => {
  const { environment, status } = await startStubs(MANIFEST);
  const { pid } = await status('web');
  process.kill(pid, 'SIGSTOP');
  onTestFinished(() => process.kill(pid, 'SIGCONT'));
  const limits = { timeoutMs: 1, signal: new AbortController().signal };
  await expect(
    new Readiness(environment, ['web', environment.record.stubs.web], limits).untilReady(),
  ).rejects.toThrow(
    /^"web" was not ready within 1ms: its worker does not answer .* Its last log lines:\n.* ready$/,
  );
});

it.each(['{"format":', 'null', '{}'])('removes an environment whose record is %s', async (damaged) => {
  const { name, environment, down } = await startStubs(MANIFEST);
  writeFileSync(join(process.env.STUBCTL_HOME, 'local', name, 'environment.json'), damaged);
  await expect(environment.site.load()).rejects.toThrow(
    'is damaged. Remove it with "stubctl down --volumes".',
  );
  expect(await down()).toEqual(['web']);
  expect([await environment.site.load(), await environment.site.processes()]).toEqual([undefined, []]);
});
