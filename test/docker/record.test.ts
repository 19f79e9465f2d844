import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { withLock } from '../../src/environment/access.js';
import { down } from '../../src/environment/down.js';
import { host } from './support/host.js';
import { recordOf, runtimeAt } from './support/runtime.js';

let runtime;

beforeAll(async () => {
  runtime = await runtimeAt(host.url);
});
afterAll(() => runtime.close());

async function overwrite(name, slot, text) {
  const { Mountpoint } = JSON.parse(await host.docker('volume', 'inspect', `stubctl.${name}.record`))[0];
  await host.run('sh', '-c', 'printf %s "$1" >"$2"', 'sh', text, `${Mountpoint}/slot-${slot}.json`);
}

async function savedTwice(name) {
  const site = runtime.site(name);
  await site.save(recordOf(name, { owner: 'first' }));
  await site.save(recordOf(name, { owner: 'second' }));
}

describe('the record', () => {
  it('is read by anyone, and its secret is in nothing that the engine lists', async () => {
    await savedTwice('kept');
    expect(await runtime.site('kept').load()).toMatchObject({ owner: 'second', secret: 'the-secret' });
    for (const type of ['container', 'volume'])
      expect(await host.docker(type, 'inspect', 'stubctl.kept.record')).not.toContain('the-secret');
  });

  it('falls back to the one before when a write was cut, and then spares that one', async () => {
    await savedTwice('cut');
    await overwrite('cut', 0, '{"format":1,"sequence":2,"rec');
    const site = runtime.site('cut');
    expect((await site.load()).owner).toBe('first');
    await site.save(recordOf('cut', { owner: 'third' }));
    expect((await site.load()).owner).toBe('third');
    await overwrite('cut', 0, '');
    expect((await site.load()).owner).toBe('first');
  });

  it('outlives the pruning of stopped containers', async () => {
    await savedTwice('pruned');
    await host.docker('container', 'prune', '--force', '--filter', 'label=stubctl.environment=pruned');
    const site = runtime.site('pruned');
    expect((await site.load()).owner).toBe('second');
    expect(await host.traces('pruned')).toEqual(['stubctl.pruned.record']);
    await site.save(recordOf('pruned', { owner: 'third' }));
    expect((await runtime.site('pruned').load()).owner).toBe('third');
  });

  it('hides no other when it is damaged or newer, and a damaged one can be removed', async () => {
    await Promise.all([savedTwice('damaged'), savedTwice('newer')]);
    await Promise.all([0, 1].map((slot) => overwrite('damaged', slot, 'x')));
    await overwrite('newer', 0, '{"format":2}');
    expect((await runtime.environments()).map(({ name }) => name)).toContain('kept');
    expect(runtime.said).toEqual(
      expect.arrayContaining([
        'The record in the volume stubctl.damaged.record is damaged. Remove it with "stubctl down --volumes".',
        'The record in the volume stubctl.newer.record has format 2. Upgrade stubctl to use it.',
      ]),
    );
    await expect(down(runtime, 'newer', { volumes: true })).rejects.toThrow('Upgrade stubctl');
    await overwrite('newer', 0, '');
    for (const name of ['damaged', 'newer']) {
      await down(runtime, name, { volumes: true, force: true });
      expect(await host.traces(name)).toEqual([]);
    }
  });
});

describe.concurrent('the lock', () => {
  it('loses no update among many contenders', async () => {
    await runtime.site('counted').save(recordOf('counted', { owner: '' }));
    const add = (site) =>
      withLock(site, undefined, async () => {
        const record = await site.load();
        await site.save({ ...record, owner: `${record.owner}x` });
      });
    await Promise.all(Array.from({ length: 6 }, () => add(runtime.site('counted'))));
    expect((await runtime.site('counted').load()).owner).toBe('xxxxxx');
    expect((await host.traces('counted')).filter((name) => name.includes('lock'))).toEqual([]);
  });

  it('stays with a living holder for longer than a dead one keeps it', async () => {
    const release = await runtime.site('held').lock();
    await expect(runtime.site('held').lock(AbortSignal.timeout(18_000))).rejects.toThrow('aborted');
    await release();
    expect(await host.traces('held')).toEqual([]);
  });

  it('keeps a holder that was overtaken from writing, also after it has claimed again', async () => {
    const site = runtime.site('overtaken');
    const release = await site.lock();
    await host.docker('volume', 'rm', ...(await host.traces('overtaken')));
    for (const waitMs of [0, 2500]) {
      await sleep(waitMs);
      await expect(site.save(recordOf('overtaken'))).rejects.toThrow('another took its lock');
    }
    await release();
    expect(await host.traces('overtaken')).toEqual([]);
  });
});
