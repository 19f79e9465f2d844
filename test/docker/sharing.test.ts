import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { startUi } from '../console/support.js';
import { folderWith } from '../support/folder.js';
import { eventually } from '../support/stubs.js';
import { host } from './support/host.js';
import { project } from './support/project.js';
import { FOR_EVER, runtimeAt } from './support/runtime.js';
import { answersOf, textAt, web } from './support/web.js';

const SUBNET = '172.99.7.0/24';
const MANIFEST = {
  network: { subnet: SUBNET },
  stubs: { web: web('shared', { resources: { cpus: 1, memory: '200MB' } }) },
};

describe("someone's environment on a shared host", () => {
  let ada;
  let first;
  let stub;
  const teammate = (env) =>
    project(undefined, {
      env: { STUBCTL_NAME: ada.name, STUBCTL_OWNER: 'bob', STUBCTL_HOME: join(folderWith(), 'home'), ...env },
    });

  beforeAll(async () => {
    ada = project(MANIFEST, { env: { STUBCTL_OWNER: 'ada' } });
    first = await ada.run('up', '--ttl', '1h', '--provision');
    stub = await ada.status('web');
  });
  afterAll(() => ada.remove());

  it('is published, and up says so', async () => {
    expect(first).toMatchObject({
      code: 0,
      stderr: expect.stringContaining(`open to whoever reaches ${host.address}`),
    });
    expect(await textAt(stub.endpoints.url)).toBe('shared');
  });

  it('runs within its limits and its subnet, without root', async () => {
    const { State, NetworkSettings } = await host.inspect(stub.container);
    expect(await host.run('cat', `/proc/${State.Pid}/status`)).toMatch(/^Uid:\t1000\t/m);
    const [, openFiles] = /Max open files +(\d+)/.exec(await host.run('cat', `/proc/${State.Pid}/limits`));
    expect(Number(openFiles)).toBeGreaterThanOrEqual(4096);
    expect(await host.docker('stats', '--no-stream', '--format={{.MemUsage}}', stub.container)).toMatch(
      / 200MiB$/,
    );
    expect(NetworkSettings.Networks[`stubctl.${ada.name}`].IPAddress).toMatch(/^172\.99\.7\./);
  });

  it('keeps its control API off the network, and its admin API behind a token', async () => {
    const runtime = await runtimeAt(host.url);
    const { controlPort } = (await runtime.site(ada.name).load()).stubs.web;
    await runtime.close();
    await expect(textAt(`http://${host.address}:${controlPort}/status`)).rejects.toThrow();
    expect((await fetch(`${new URL(stub.endpoints.adminUrl).origin}/mocks`)).status).toBe(401);
  });

  it.each([
    ['SSH', { STUBCTL_HOST: host.url }],
    ['an sshd that forbids forwarding', { STUBCTL_HOST: host.urlWithoutForwarding }],
    ['DOCKER_HOST', { STUBCTL_HOST: '', STUBCTL_RUNTIME: 'docker', DOCKER_HOST: host.socket }],
  ])('shows itself to a teammate with no state and no manifest, through %s', async (_, env) => {
    const bob = teammate(env);
    const [variables, logs, all] = await Promise.all([
      bob.variables(),
      bob.run('logs'),
      bob.run('status', '--all'),
    ]);
    expect(variables.STUB_WEB_URL).toBe(stub.endpoints.url);
    expect(logs.stdout).toContain('info ready');
    expect(all.stdout).toMatch(
      new RegExp(`^${ada.name} +ada +\\S+ +in \\S+ +web +\\w+ +${stub.ports[0]}`, 'm'),
    );
  });

  it("shows in a teammate's console, which changes nothing", async () => {
    const env = { STUBCTL_HOST: host.urlWithoutForwarding, STUBCTL_NAME: ada.name, STUBCTL_OWNER: 'bob' };
    const ui = await startUi([], { cwd: folderWith(), env });
    onTestFinished(ui.stop);
    const headers = { authorization: `Bearer ${ui.token}` };
    const ask = async (path, init) => (await fetch(`${ui.origin}/api${path}`, { ...init, headers })).json();
    const refusal = { error: expect.stringContaining('belongs to ada, and you are bob') };
    const answers = await Promise.all([
      ask('/environment'),
      ask('/stubs/web/admin/history/latest'),
      ask('/stubs/web/tuning', { method: 'PATCH', body: '{"settings": ["fault.status=500"]}' }),
      ask('/stubs/web/admin/mocks', { method: 'POST', body: '[{ response: { body: taken } }]' }),
    ]);
    expect(answers).toMatchObject([
      { readOnly: refusal.error, stubs: [{ state: 'ready', endpoints: stub.endpoints }] },
      { calls: [{ response: { body: 'shared' } }] },
      refusal,
      refusal,
    ]);
    expect(await textAt(stub.endpoints.url)).toBe('shared');
  });

  it('keeps its subnet from others, and from changing under it', async () => {
    const other = project(MANIFEST);
    expect((await other.run('up')).stderr).toContain(
      `The subnet ${SUBNET} overlaps another network on the host.`,
    );
    expect(await host.traces(other.name)).toEqual([]);
    ada.write({ ...MANIFEST, network: {} });
    expect((await ada.run('up')).stderr).toContain('"network.subnet" cannot change under stubs.');
    expect(await textAt(stub.endpoints.url)).toBe('shared');
  });

  it('lets a container join its network, and is removed only with --force, sparing that container', async () => {
    const call = `${FOR_EVER} fetch('http://web:${stub.ports[0]}').then((r) => r.text()).then(console.log)`;
    const guest = await host.docker(
      'run',
      '--detach',
      `--network=stubctl.${ada.name}`,
      'test/node',
      'node',
      '-e',
      call,
    );
    await eventually(async () => expect(await host.docker('logs', guest)).toBe('shared'));
    const bob = teammate();
    for (const command of ['up', 'down'])
      expect(await bob.run(command)).toMatchObject({
        code: 1,
        stderr: expect.stringContaining('belongs to ada, and you are bob'),
      });
    await bob.json('down', '--volumes', '--force');
    expect(await host.traces(ada.name)).toEqual([]);
    expect((await host.inspect(guest)).State.Running).toBe(true);
    await host.docker('rm', '--force', guest);
  });
});

describe.concurrent('ports', () => {
  it("names the host's own program that has one, and leaves it when it is auto", async () => {
    const moving = project(
      { stubs: { web: web('moved') } },
      { env: { STUBCTL_HOST: host.urlWithoutForwarding } },
    );
    const [port] = (await moving.json('up', '--ttl', '1h')).stubs[0].ports;
    await moving.json('down');
    const { release } = await host.occupyPort(port);
    expect((await moving.run('up', '--set', `web.port=${port}`)).stderr).toMatch(
      new RegExp(`Port ${port} is taken by the program "\\w+" on ${host.address}.`),
    );
    expect(await answersOf(await moving.json('up'))).toEqual(['moved']);
    await release();
    await moving.remove();
  });

  it('refuses a bind address that the host does not have', async () => {
    const wrong = project({ bind: '10.77.0.99', stubs: { web: web('') } });
    expect((await wrong.run('up')).stderr).toContain(
      `10.77.0.99 is no address of ${host.address}. Change "bind".`,
    );
    expect(await host.traces(wrong.name)).toEqual([]);
  });
});
