import { afterAll, beforeAll, expect, it } from 'vitest';
import { collectExpired } from '../../src/environment/gc.js';
import { startHost } from './support/host.js';
import { project } from './support/project.js';
import { recordOf, runtimeAt, scripted } from './support/runtime.js';

const PAST = '2020-01-01T00:00:00.000Z';

// Its own, since gc would take the expired environments of other tests.
let host;
let runtime;

beforeAll(async () => {
  host = await startHost();
  runtime = await runtimeAt(host.url);
});
afterAll(async () => {
  await runtime.close();
  host.stop();
});

it("removes anyone's expired environments, and no other", async () => {
  const site = runtime.site('old');
  await site.save(recordOf('old', { expiresAt: PAST }));
  await site.prepare({ programs: [] });
  await site.create(scripted('db', ''));
  await runtime.site('young').save(recordOf('young', { expiresAt: '2999-01-01T00:00:00.000Z' }));
  await runtime.site('lasting').save(recordOf('lasting'));

  const admin = project(undefined, { on: host });
  expect((await admin.run('host', 'gc', '--dry-run')).stdout).toBe('Would remove old (owner: ada).\n');
  expect((await admin.json('host', 'gc')).removed).toEqual([{ name: 'old', owner: 'ada', expiresAt: PAST }]);
  expect(await host.traces('old')).toEqual([]);
  expect((await admin.run('host', 'gc')).stdout).toBe('No environment has expired.\n');
  expect((await runtime.environments()).map(({ name }) => name)).toEqual(['lasting', 'young']);
});

it('spares one that is renewed while it waits for the lock', async () => {
  const site = runtime.site('renewed');
  await site.save(recordOf('renewed', { expiresAt: PAST }));
  const release = await site.lock();
  const renew = () => site.save(recordOf('renewed')).then(release);
  expect(await collectExpired(runtime, { progress: { working: renew } })).toEqual({
    removed: [],
    failed: [],
  });
  expect(await site.load()).toBeDefined();
});
