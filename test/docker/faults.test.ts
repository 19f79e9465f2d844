// On hosts of their own, which these tests break.
import { once } from 'node:events';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { run } from '../../bench/support/processes.js';
import { eventually } from '../support/stubs.js';
import { startHost } from './support/host.js';
import { project } from './support/project.js';
import { FOR_EVER, groundwork, recordOf, runtimeAt, scripted } from './support/runtime.js';
import { answersOf, web } from './support/web.js';

const CHAIN = { stubs: { a: web('a'), b: web('b', { dependsOn: 'a' }) } };

async function halfWayUp(chain) {
  const starting = chain.launch('up');
  const ended = starting.result.then(() => true);
  while (!starting.output.stderr.includes('Starting b\n')) {
    if ((await Promise.race([once(starting.child.stderr, 'data'), ended])) === true)
      expect.fail(starting.output.stderr);
  }
  return starting;
}

async function everythingOn(host) {
  const lists = [
    ['ps', '--all'],
    ['network', 'ls', '--filter=type=custom'],
    ['volume', 'ls'],
  ];
  return (await Promise.all(lists.map((list) => host.docker(...list, '--quiet')))).join('\n');
}

describe.concurrent('faults', () => {
  describe.sequential('of the link', () => {
    let host;
    beforeAll(async () => {
      host = await startHost();
    });
    afterAll(() => host.stop());

    it("ends when SSH falls silent, converges next time, and removes nothing of anyone else's", async () => {
      const chain = project(CHAIN, { on: host });
      await host.docker('network', 'create', `stubctl.${chain.name}.theirs`);
      await host.docker(
        'create',
        `--volume=stubctl.${chain.name}.a.server:/data`,
        `--name=stubctl.${chain.name}.x`,
        'test/node',
        'node',
      );
      const before = await everythingOn(host);

      const starting = await halfWayUp(chain);
      await run(['ip', 'link', 'set', host.clientInterface, 'down']);
      const { code, stderr } = await starting.result;
      await run(['ip', 'link', 'set', host.clientInterface, 'up']);
      expect(code).toBe(1);
      expect(stderr).toMatch(/^Error: The SSH connection to .* was lost/m);

      expect(await answersOf(await chain.json('up'))).toEqual(['a', 'b']);
      await chain.json('down', '--volumes');
      expect(await everythingOn(host)).toBe(before);
    });
  });

  describe.sequential('of the engine', () => {
    let host;
    let chain;
    let first;
    beforeAll(async () => {
      host = await startHost();
      chain = project(CHAIN, { on: host });
      first = await chain.json('up');
    });
    afterAll(() => host.stop());

    const isRunning = async (container) => (await host.inspect(container)).State.Running;

    async function thirdParty(runtime, name) {
      const site = runtime.site(name);
      const launch = scripted('db', FOR_EVER, { restart: true });
      await site.prepare(groundwork(launch.program));
      await site.create(launch);
      await site.start(launch);
      const expireIn = (ms) =>
        site.save(recordOf(name, { expiresAt: new Date(Date.now() + ms).toISOString() }));
      return { expireIn, container: `stubctl.${name}.db.server.one` };
    }

    it('comes back from a restart on the same ports, but for what has expired', async () => {
      const runtime = await runtimeAt(host.url);
      const [expired, lasting] = await Promise.all([
        thirdParty(runtime, 'expired'),
        thirdParty(runtime, 'lasting'),
      ]);
      await Promise.all([expired.expireIn(1000), lasting.expireIn(3_600_000)]);
      await runtime.close();
      await eventually(async () =>
        expect(await host.docker('ps', '--quiet', '--filter=name=stubctl.expired')).toBe(''),
      );
      const { StartedAt } = (await host.inspect(expired.container)).State;

      await host.restartEngine();
      await eventually(async () => expect(await answersOf(first)).toEqual(['a', 'b']));
      expect((await host.inspect(expired.container)).State).toMatchObject({ Running: false, StartedAt });
      for (const name of await host.traces('lasting')) {
        if (/warden|one$/.test(name)) expect(await isRunning(name)).toBe(true);
      }
      expect((await chain.json('up')).changes.map(({ action }) => action)).toEqual(['keep', 'keep']);
    });

    it('starts again what was killed or removed', async () => {
      await host.docker('kill', first.stubs[0].container);
      await host.docker('rm', '--force', first.stubs[1].container);
      expect((await chain.json('status')).stubs.map(({ state, reason }) => [state, reason])).toEqual([
        ['failed', 'its worker exited with code 137'],
        ['failed', 'it was removed by something else'],
      ]);
      await chain.json('up');
      expect(await answersOf(first)).toEqual(['a', 'b']);
    });

    it('converges after the engine dies in the middle of up', async () => {
      chain.write({ stubs: { a: web('c'), b: web('d', { dependsOn: 'a' }) } });
      const starting = await halfWayUp(chain);
      await host.restartEngine('KILL');
      expect((await starting.result).stderr).not.toContain('STUBCTL_DEBUG');
      await chain.json('up');
      expect(await answersOf(first)).toEqual(['c', 'd']);
      await chain.json('down', '--volumes');
      expect(await host.traces(chain.name)).toEqual([]);
    });
  });
});
