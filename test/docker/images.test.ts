// Against Debian's docker-registry, which asks for a login.
import { writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { afterAll, afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import { folderWith } from '../support/folder.js';
import { eventually } from '../support/stubs.js';
import { host } from './support/host.js';
import { groundwork, runtimeAt } from './support/runtime.js';

/** On the host's loopback address, where an engine does not insist on TLS. */
const REGISTRY = '127.0.0.1:17200';
const IMAGE = `${REGISTRY}/team/tiny:1`;
const LOGIN = { Username: 'ada', Secret: 'open:sesame' };
const HTPASSWD = 'ada:$2b$04$abcdefghijklmnopqrstuu2GbQLdjwBFdH8CcOE866nGziodmvO8K';
const AUTHS = { auths: { [REGISTRY]: { auth: btoa(`${LOGIN.Username}:${LOGIN.Secret}`) } } };

let registry;
let runtime;

const configure = (config) =>
  vi.stubEnv('DOCKER_CONFIG', folderWith({ 'config.json': JSON.stringify(config) }));
const prepare = (program, more) => runtime.site('images').prepare({ ...groundwork(program), ...more });

function installHelper(name, script) {
  const folder = folderWith();
  writeFileSync(join(folder, `docker-credential-${name}`), `#!/bin/sh\n${script}\n`, { mode: 0o755 });
  vi.stubEnv('PATH', folder + delimiter + process.env.PATH);
}

beforeAll(async () => {
  const folder = folderWith({ htpasswd: HTPASSWD });
  const settings = {
    version: '0.1',
    http: { addr: REGISTRY },
    storage: { inmemory: {} },
    auth: { htpasswd: { realm: 'test', path: join(folder, 'htpasswd') } },
  };
  writeFileSync(join(folder, 'config.yml'), JSON.stringify(settings));
  registry = host.serve('docker-registry', 'serve', join(folder, 'config.yml'));
  await host.buildImage(IMAGE, 'FROM scratch\nCOPY hello /', { files: { hello: 'pulled' } });
  configure(AUTHS);
  await eventually(() => host.docker('push', IMAGE));
  await host.docker('rmi', IMAGE);
  runtime = await runtimeAt(host.url);
});
afterEach(() => {
  vi.unstubAllEnvs();
  runtime.said.length = 0;
});
afterAll(async () => {
  registry.kill();
  await runtime.site('images').vacate();
  await runtime.close();
});

describe('a pull', () => {
  async function expectPulled() {
    await prepare({ image: IMAGE });
    expect(runtime.said).toContain(`Pulling ${IMAGE}`);
    expect(runtime.said.at(-1)).toMatch(/^Pulled .*: 1 of 1 layers/);
    await host.docker('rmi', IMAGE);
  }

  it('uses the login in the config file', async () => {
    configure(AUTHS);
    await expectPulled();
  });

  it("prefers the registry's helper to the general one, and that to the file", async () => {
    installHelper('right', `[ "$1 $(cat)" = "get ${REGISTRY}" ] && echo '${JSON.stringify(LOGIN)}'`);
    installHelper('wrong', `echo '{"Username":"ada","Secret":"wrong"}'`);
    configure({ credHelpers: { [REGISTRY]: 'right' }, credsStore: 'wrong' });
    await expectPulled();
    configure({ credsStore: 'wrong', ...AUTHS });
    await expect(prepare({ image: IMAGE })).rejects.toThrow('unauthorized');
  });

  it('goes on to the file when a helper is missing, and says so', async () => {
    configure({ credsStore: 'absent', ...AUTHS });
    await expectPulled();
    expect(runtime.said).toContain(
      `docker-credential-absent gave no login for ${REGISTRY}: it is not on the PATH.`,
    );
  });

  it("reports the registry's own error, and what to do", async () => {
    await expect(prepare({ image: IMAGE })).rejects.toThrow(
      /^Cannot pull .*tiny:1: .*no basic auth credentials\nIf it is private, run "docker login 127.0.0.1:17200" on this machine.$/,
    );
    configure(AUTHS);
    await expect(prepare({ image: `${REGISTRY}/team/tiny:2`, pullHint: 'Try 1.' })).rejects.toThrow(
      /manifest unknown\nTry 1.$/,
    );
  });
});

describe('the worker image', () => {
  const worker = (...packages) => ({ worker: { packages } });

  it('is built once', async () => {
    await prepare(worker());
    runtime.said.length = 0;
    await prepare(worker());
    expect(runtime.said).toEqual([]);
  });

  it('says how to replace a base that cannot be had', async () => {
    await expect(prepare(worker(), { baseImage: `${REGISTRY}/absent` })).rejects.toThrow(
      /^Cannot pull .*absent: [\s\S]*"baseImage" or STUBCTL_BASE_IMAGE names another/,
    );
  });

  it('reports a step that fails inside a successful response', async () => {
    await expect(prepare(worker('left-pad@1'))).rejects.toThrow(
      /^Cannot build the worker image on stubctl-worker:\w+: .*\/bin\/sh/,
    );
  });
});
