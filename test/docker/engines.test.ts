// Finding an engine, and what is said when there is none.
import { once } from 'node:events';
import { connect } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { describe, expect, it } from 'vitest';
import { run } from '../../bench/support/processes.js';
import { generateTls } from '../../src/tls/generate.js';
import { folderWith } from '../support/folder.js';
import { host } from './support/host.js';
import { project } from './support/project.js';

const statusWith = (env) =>
  project(undefined, { env: { STUBCTL_HOST: '', STUBCTL_RUNTIME: 'docker', ...env } }).run('status');
const ANSWERED = { code: 0, stdout: expect.stringContaining('No environment named') };

describe.concurrent('an engine', () => {
  it("is found through a context that Docker's client made", async () => {
    const DOCKER_CONFIG = folderWith();
    await run([
      'docker',
      '--config',
      DOCKER_CONFIG,
      'context',
      'create',
      'team',
      '--docker',
      `host=${host.url}`,
    ]);
    await run(['docker', '--config', DOCKER_CONFIG, 'context', 'use', 'team']);
    expect(await statusWith({ DOCKER_CONFIG })).toEqual({ ...ANSWERED, stderr: '' });
  });

  it("is found at a rootless engine's path", async () => {
    expect(await statusWith({ XDG_RUNTIME_DIR: host.folder })).toMatchObject(ANSWERED);
  });

  it('is reached over TLS, if its certificate is trusted', async () => {
    const { ca, cert, key } = await generateTls({ hosts: ['127.0.0.1'], mutual: false });
    const front = createServer({ cert, key }, (socket) => {
      socket
        .on('error', () => undefined)
        .pipe(connect(join(host.folder, 'docker.sock')))
        .pipe(socket);
    });
    await once(front.listen(0, '127.0.0.1'), 'listening');
    const env = { DOCKER_HOST: `tcp://127.0.0.1:${front.address().port}`, DOCKER_TLS_VERIFY: '1' };
    expect(await statusWith({ ...env, DOCKER_CERT_PATH: folderWith({ 'ca.pem': ca }) })).toMatchObject(
      ANSWERED,
    );
    expect((await statusWith({ ...env, DOCKER_CERT_PATH: folderWith() })).stderr).toMatch(
      /^Error: Cannot reach Docker .*certificate/,
    );
    front.close();
  });

  it('that is not there is named, with what to do', async () => {
    const path = join(folderWith(), 'docker.sock');
    const { code, stderr } = await statusWith({ DOCKER_HOST: `unix://${path}` });
    expect(code).toBe(1);
    expect(stderr).toBe(
      `Error: Cannot reach Docker at ${path} (connect ENOENT ${path}). Start Docker, name another engine with --host or DOCKER_HOST, or use --runtime local.\n`,
    );
  });

  it('that never answers is given up', async () => {
    const { port, release } = await host.occupyPort(17_300);
    const { stderr } = await statusWith({ DOCKER_HOST: `tcp://${host.address}:${port}` });
    await release();
    expect(stderr).toBe(`Error: Docker on ${host.address}:${port} did not answer within 20s.\n`);
  });
});
