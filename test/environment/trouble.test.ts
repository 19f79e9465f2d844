import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { Readiness } from '../../src/environment/readiness.js';
import { stubctl } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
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

it.each(['null', '{}'])('removes an environment whose record is %s', async (damaged) => {
  const { name, environment, down } = await startStubs(MANIFEST);
  writeFileSync(join(process.env.STUBCTL_HOME, 'local', name, 'environment.json'), damaged);
  await expect(environment.site.load()).rejects.toThrow(
    'is damaged. Remove it with "stubctl down --volumes".',
  );
  expect(await down()).toEqual(['web']);
  expect([await environment.site.load(), await environment.site.processes()]).toEqual([undefined, []]);
});

it('says so when asked about a stub that is stopped, or a file that it lacks', async () => {
  const { name, stop } = await startStubs(MANIFEST);
  await stop('web');
  const run = (...args) => stubctl([...args, '--name', name, '--runtime', 'local'], { cwd: folderWith() });
  const results = await Promise.all([
    run('logs'),
    run('set', 'web', 'delay=1s'),
    run('fetch', 'web', 'worker/series.jsonl/x'),
  ]);
  expect(results.map(({ code, stderr }) => [code, stderr])).toEqual([
    [0, '"web" is stopped, and its log went with it.\n'],
    [1, 'Error: "web" is stopped. Start it with "stubctl up web".\n'],
    [1, expect.stringContaining('"web" has no worker/series.jsonl/x. Check the name')],
  ]);
});
