import { appendFileSync, existsSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { compose } from '../../src/export/compose/compose.js';
import { kubernetes } from '../../src/export/kubernetes/kubernetes.js';
import { stubctl } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { EVERYTHING, exported, filesIn, leaksIn } from './support.js';

const all = await exported(compose(), EVERYTHING);
const [{ services }] = all.documents('compose.yaml');
const web = (body) => ({ kind: 'http', tls: true, mocks: [{ response: { body } }] });

it('starts each container once those before it answer', () => {
  const after = (name) =>
    Object.entries(services[name].depends_on).map(([other, { condition }]) => `${other} ${condition}`);
  const prepared = 'stubctl.prepare service_completed_successfully';
  expect(after('mq.worker')).toEqual([prepared, 'mq service_healthy']);
  expect(after('feed.1')).toEqual([prepared, 'storage service_started', 'storage.worker service_healthy']);
  expect(after('load')).toContain('load.wait service_completed_successfully');
  expect(services.mq.healthcheck.test).toEqual(['CMD', 'chkmqready']);
});

it('has the limits and ports of the manifest, and publishes no control port', () => {
  const { port } = new URL(all.env.STUB_PEOPLE_URL);
  expect(services['People.1']).toMatchObject({
    cpus: 1.5,
    mem_limit: 256 * 1024 ** 2,
    cap_drop: ['ALL'],
    networks: { default: { aliases: ['People'] } },
    ports: [expect.stringMatching(`^127.0.0.1:\\d+:${port}$`), expect.any(String)],
  });
  expect(services.storage.ports).toEqual(['127.0.0.1:19000:9000']);
  expect(services['storage.worker'].ports).toBeUndefined();
  expect([services.load.restart, services.feed.restart]).toEqual(['no', 'unless-stopped']);
});

it('keeps secrets in private files', () => {
  expect(leaksIn(all)).toEqual([]);
  expect(statSync(join(all.folder, 'secrets')).mode & 0o777).toBe(0o700);
  expect(all.text('secrets/stubs.env')).toContain(`STUB_MQ_PASSWORD=${all.env.STUB_MQ_PASSWORD}\n`);
});

it('has a context for each image that no registry has', () => {
  for (const name of ['stubctl.prepare', 'responder', 'app']) {
    const { context, dockerfile } = services[name].build;
    expect(all.text(join(context, dockerfile)).match(/^FROM /gm)).toHaveLength(1);
  }
  expect(all.text(join(services.responder.build.context, 'Dockerfile'))).toContain('npm install');
});

it('opens the ports for another machine, and then guards the admin API', async () => {
  const { env, documents } = await exported(compose({ address: 'stubs.example.com' }), { a: web('a') });
  expect(env.STUB_A_URL).toMatch(/^https:\/\/stubs\.example\.com:/);
  expect(env.STUB_A_ADMIN_TOKEN).toHaveLength(32);
  expect(documents('compose.yaml')[0].services.a.ports[0]).toMatch(/^0\.0\.0\.0:/);
});

describe('again into the same folder', () => {
  const stubs = { a: web('a'), b: { kind: 's3', engine: 'embedded' } };

  it("changes only what differs, and leaves the user's own files", async () => {
    const { folder, env, documents } = await exported(compose(), stubs);
    writeFileSync(join(folder, 'compose.override.yaml'), 'mine');
    const [before, [first]] = [filesIn(folder), documents('compose.yaml')];
    await exported(compose(), stubs, { folder });
    expect(filesIn(folder)).toEqual(before);
    expect((await exported(compose(), { ...stubs, a: web('new') }, { folder })).env).toEqual(env);
    const [second] = documents('compose.yaml');
    expect(second.services.b).toEqual(first.services.b);
    expect(second.services.a.labels).not.toEqual(first.services.a.labels);
  });

  it('replaces an edited file only by force, and never another export', async () => {
    const { folder, text } = await exported(compose(), stubs);
    appendFileSync(join(folder, 'secrets/compose.yaml'), '# mine');
    await expect(exported(compose(), stubs, { folder })).rejects.toThrow(
      'secrets was changed since the last export',
    );
    await exported(compose(), stubs, { folder, force: true });
    expect(text('secrets/compose.yaml')).not.toContain('# mine');
    const other = exported(kubernetes({ environment: 'demo' }), stubs, { folder, force: true });
    await expect(other).rejects.toThrow('holds the export of "demo" for compose');
  });

  it('leaves things as they were when it is interrupted', async () => {
    const { folder } = await exported(compose(), stubs);
    const [before, signal] = [filesIn(folder), AbortSignal.abort()];
    await expect(exported(compose(), { a: web('new') }, { folder, signal })).rejects.toThrow('aborted');
    expect(filesIn(folder)).toEqual(before);
    await expect(exported(compose(), stubs, { folder: join(folder, 'new/inner'), signal })).rejects.toThrow(
      'aborted',
    );
    expect(existsSync(join(folder, 'new'))).toBe(false);
  });
});

it.each(['compose.yaml', '.env', 'export.json'])(
  "does not touch someone else's %s, even by force",
  async (name) => {
    const folder = folderWith({ [name]: '{}' });
    await expect(exported(compose(), { a: web('a') }, { folder, force: true })).rejects.toThrow(
      join(folder, name),
    );
    expect(readdirSync(folder)).toEqual([name]);
  },
);

it.each([
  [{ ready: { log: 'started' } }, 'only stubctl can wait for a file or a log line'],
  [{ files: 'app.conf' }, "app.conf would go in its image's working folder"],
])('refuses a service with %j by name', async (keys, reason) => {
  const app = { kind: 'service', image: 'example/app', ...keys };
  await expect(exported(compose(), { app })).rejects.toThrow(`"app" cannot be exported: ${reason}`);
});

it('is written by the CLI, which then gives its variables', async () => {
  const cwd = folderWith();
  const written = await stubctl(['export', 'compose', 's3-stream', '--engine', 'embedded'], { cwd });
  expect(written.stdout).toContain('  stubctl env --export stubs-compose\n');
  const { stdout } = await stubctl(['env', '--export', 'stubs-compose', '--inside', '--aws'], { cwd });
  expect(stdout).toMatch(/^export AWS_ENDPOINT_URL=http:\/\/storage:\d+$/m);
  expect(await stubctl(['env', '--export', '.'], { cwd })).toMatchObject({
    code: 2,
    stderr: 'Error: . holds no export. Name the folder that "stubctl export" wrote.\n',
  });
});
