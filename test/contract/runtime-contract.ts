// What every runtime must do, shown through the real CLI with real clients.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { GetObjectCommand, ListObjectsV2Command, PutObjectCommand } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { launchStubctl, stubctl, stubctlJson } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { s3For } from '../support/storage.js';
import { eventually } from '../support/stubs.js';

export interface ContractTarget {
  runtime: string;
  /** The STUBCTL_* variables that point the CLI at the runtime. */
  env(): Record<string, string>;
  /** Ends a stub's process without warning, given its entry in `status --json`. */
  kill(stub: { pid?: number; container?: string }): unknown;
  /** Listens on a port of the host where stubs would. */
  occupyPort(): Promise<{ port: number; release(): unknown }>;
  /** Whatever the runtime still holds for this environment: processes, containers, networks, volumes, files. */
  leftovers(name: string): Promise<string[]> | string[];
}

const hello = (body, more = {}) => ({
  kind: 'http',
  mocks: [{ request: { method: 'GET', path: '/' }, response: { body } }],
  ...more,
});

const STUBS = {
  storage: { kind: 's3', engine: 'embedded', buckets: ['feed'] },
  feed: { kind: 's3-stream', to: 'storage', bucket: 'feed', kbSize: 1, perMinute: 60 },
  web: hello('one'),
};

export function runtimeContract(target: ContractTarget) {
  function project(name, stubs, settings = {}) {
    const cwd = folderWith();
    const options = () => ({ cwd, env: target.env() });
    const write = (written) =>
      writeFileSync(join(cwd, 'stubs.yml'), stringify({ name, ...settings, stubs: written }));
    write(stubs);
    const json = (...args) => stubctlJson(args, options());
    const stubsNow = async () =>
      Object.fromEntries((await json('status')).stubs.map((stub) => [stub.name, stub]));
    return {
      write,
      json,
      stubsNow,
      run: (...args) => stubctl(args, options()),
      launch: (...args) => launchStubctl(args, options()),
    };
  }

  const actions = ({ changes }) => Object.fromEntries(changes.map(({ stub, action }) => [stub, action]));
  const identity = (stub) => stub.container ?? stub.pid;
  const textAt = async (url) => (await fetch(url, { headers: { connection: 'close' } })).text();

  describe(`the ${target.runtime} runtime: one environment's life`, () => {
    let main;
    let variables;

    beforeAll(() => {
      main = project('life', STUBS);
    });
    afterAll(() => main.run('down', '--volumes'));

    it('makes nothing in a dry run', async () => {
      expect(actions(await main.json('up', '--dry-run'))).toEqual({
        storage: 'create',
        feed: 'create',
        web: 'create',
      });
      expect(await target.leftovers('life')).toEqual([]);
    });

    it('starts a named stub and what it depends on, and no other', async () => {
      const result = await main.json('up', 'feed');
      expect(result).toMatchObject({ name: 'life', runtime: target.runtime, owner: expect.any(String) });
      expect(result.stubs.map(({ name, kind, state }) => [name, kind, state])).toEqual([
        ['storage', 's3', 'ready'],
        ['feed', 's3-stream', 'ready'],
      ]);
    });

    it('adds only what is missing, and it answers at once', async () => {
      const before = await main.stubsNow();
      const result = await main.json('up');
      expect(await textAt(result.stubs.find(({ name }) => name === 'web').endpoints.url)).toBe('one');
      expect(actions(result)).toEqual({ storage: 'keep', feed: 'keep', web: 'create' });
      expect(identity(result.stubs[0])).toBe(identity(before.storage));
    });

    it('gives variables that a real client works with, and keeps secrets out of status and logs', async () => {
      variables = await main.json('env');
      await eventually(async () => {
        const { Contents } = await s3For(variables).send(new ListObjectsV2Command({ Bucket: 'feed' }));
        expect(Contents[0].Size).toBe(1024);
      });
      const [status, logs] = await Promise.all([main.run('status', '--json'), main.run('logs')]);
      expect(logs.stdout).toMatch(/^web +\| .* info ready$/m);
      expect(status.stdout + logs.stdout).not.toContain(variables.STUB_STORAGE_SECRET_KEY);
    });

    it('replaces only the stub that differs, on the same port', async () => {
      main.write({ ...STUBS, web: hello('two') });
      expect(actions(await main.json('up'))).toEqual({ storage: 'keep', feed: 'keep', web: 'replace' });
      expect(await textAt(variables.STUB_WEB_URL)).toBe('two');
    });

    it('restarts a crashed worker on the same port, and a followed log goes on', async () => {
      const following = main.launch('logs', 'web', '--follow');
      await eventually(() => expect(following.output.stdout).toContain('ready'));
      await target.kill((await main.stubsNow()).web);
      await eventually(() => expect(following.output.stdout.match(/info ready/g)).toHaveLength(2));
      following.child.kill('SIGINT');
      expect((await following.result).code).toBe(0);
      expect(await textAt(variables.STUB_WEB_URL)).toBe('two');
      expect((await main.stubsNow()).web).toMatchObject({ state: 'ready', restarts: 1 });
      expect((await main.run('logs', 'web', '--tail', '1')).stdout.trimEnd().split('\n')).toHaveLength(1);
    });

    it('brings the former version back when the new one cannot start', async () => {
      const { port, release } = await target.occupyPort();
      main.write({ ...STUBS, web: hello('three', { port }), extra: hello('extra') });
      const { code, stderr } = await main.run('up');
      await release();
      expect(code).toBe(1);
      expect(stderr).toContain(`Port ${port} is taken`);
      await eventually(async () => expect(await textAt(variables.STUB_WEB_URL)).toBe('two'));
      expect(Object.keys(await main.stubsNow())).toEqual(['storage', 'feed', 'web']);
      main.write({ ...STUBS, web: hello('two') });
    });

    it('runs another name beside it, and names who holds a fixed port', async () => {
      const port = Number(new URL(variables.STUB_WEB_URL).port);
      const other = project('beside', { web: hello('beside', { port }) });
      const refused = await other.run('up');
      expect(refused.code).toBe(1);
      expect(refused.stderr).toContain(`Port ${port} is taken by the stub "web" of the environment "life"`);
      expect(await target.leftovers('beside')).toEqual([]);

      const { stubs } = await other.json('up', '--set', 'web.port=auto');
      expect(await textAt(stubs[0].endpoints.url)).toBe('beside');
      const names = (await other.json('status', '--all')).map(({ name }) => name);
      expect(names).toEqual(expect.arrayContaining(['beside', 'life']));
      await other.json('down', '--volumes');
      expect(await textAt(variables.STUB_WEB_URL)).toBe('two');
    });

    it('stops one stub, and removes one that left the manifest', async () => {
      expect((await main.json('down', 'web')).stubs).toEqual(['web']);
      await expect(textAt(variables.STUB_WEB_URL)).rejects.toThrow();
      main.write({ storage: STUBS.storage, web: hello('two') });
      expect(actions(await main.json('up'))).toEqual({ feed: 'remove', storage: 'keep', web: 'start' });
      expect((await main.stubsNow()).feed.state).toBe('stopped');
    });

    it('keeps data, credentials and ports across down and up', async () => {
      const object = { Bucket: 'feed', Key: 'kept' };
      await s3For(variables).send(new PutObjectCommand({ ...object, Body: 'still here' }));
      await main.json('down');
      expect(Object.values(await main.stubsNow()).map(({ state }) => state)).toEqual([
        'stopped',
        'stopped',
        'stopped',
      ]);
      await main.json('up');
      expect(await main.json('env')).toEqual(variables);
      const { Body } = await s3For(variables).send(new GetObjectCommand(object));
      expect(await Body.transformToString()).toBe('still here');
    });

    it('leaves nothing after down --volumes, which can be run again', async () => {
      expect(await target.leftovers('life')).not.toEqual([]);
      await main.json('down', '--volumes');
      expect(await target.leftovers('life')).toEqual([]);
      expect((await main.json('down', '--volumes')).stubs).toEqual([]);
      expect((await main.json('status')).stubs).toEqual([]);
      expect(await main.run('env')).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('No environment named "life"'),
      });
    });
  });

  describe(`the ${target.runtime} runtime: trouble`, () => {
    /** Resolves once the first stub of the chain answers and the others do not yet. */
    async function halfWayUp(name) {
      const chain = { a: hello('a'), b: hello('b', { dependsOn: 'a' }), c: hello('c', { dependsOn: 'b' }) };
      const chained = project(name, chain);
      const starting = chained.launch('up');
      await new Promise((resolve) => {
        starting.child.stderr.on('data', () => starting.output.stderr.includes('Starting b, c') && resolve());
        starting.child.on('exit', resolve);
      });
      return { ...chained, starting };
    }

    it('undoes an interrupted up', async () => {
      const { starting } = await halfWayUp('interrupted');
      starting.child.kill('SIGINT');
      expect(await starting.result).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('Interrupted.'),
      });
      expect(await target.leftovers('interrupted')).toEqual([]);
    });

    it('converges after the CLI is killed in the middle of up', async () => {
      const { starting, json } = await halfWayUp('killed');
      starting.child.kill('SIGKILL');
      await starting.result;
      const { stubs } = await json('up');
      expect(await Promise.all(stubs.map(({ endpoints }) => textAt(endpoints.url)))).toEqual(['a', 'b', 'c']);
      await json('down', '--volumes');
      expect(await target.leftovers('killed')).toEqual([]);
    });

    it('lets two ups of one name take turns', async () => {
      const twice = project('twice', { web: hello('once') });
      const results = await Promise.all([twice.json('up'), twice.json('up')]);
      expect(results.map((result) => actions(result).web).sort()).toEqual(['create', 'keep']);
      await twice.json('down', '--volumes');
      expect(await target.leftovers('twice')).toEqual([]);
    });

    it('stops by itself when its ttl runs out, and up starts it again', async () => {
      const brief = project('brief', { web: hello('brief') });
      const { stubs } = await brief.json('up', '--ttl', '1h');
      expect(actions(await brief.json('up', '--ttl', '2s'))).toEqual({ web: 'keep' });
      await eventually(() => expect(textAt(stubs[0].endpoints.url)).rejects.toThrow(), 60_000);
      await eventually(async () => expect((await brief.stubsNow()).web.state).toBe('stopped'));
      expect((await brief.json('up')).expiresAt).toBeUndefined();
      expect(await textAt(stubs[0].endpoints.url)).toBe('brief');
      await brief.json('down', '--volumes');
      expect(await target.leftovers('brief')).toEqual([]);
    });
  });
}
