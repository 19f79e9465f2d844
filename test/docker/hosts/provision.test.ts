import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchStubctl, stubctlJson } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';
import { eventually } from '../../support/stubs.js';
import { host } from '../support/host.js';
import { bootMachine, key } from './machine.js';

function provision(machine, user, env = {}) {
  const knownHosts = join(folderWith({ known_hosts: machine.knownHost }), 'known_hosts');
  const flags = ['--host', machine.url(user), '--ssh-key', key.path, '--known-hosts', knownHosts];
  return launchStubctl(['host', 'provision', ...flags], { env });
}

test("the manifest's host, which is ready, is left as it is", async () => {
  const cwd = folderWith({ 'stubs.yml': `host: ${host.urlWithoutForwarding}\nstubs: {}\n` });
  expect(await stubctlJson(['host', 'provision'], { cwd })).toMatchObject({
    changes: [],
    dockerVersion: await host.docker('version', '--format={{.Server.Version}}'),
  });
});

describe('on Debian', () => {
  let machine;
  beforeAll(async () => {
    machine = await bootMachine();
  });

  test.each([
    ['guest', '', /wants the password of guest\. Set STUBCTL_SUDO_PASSWORD/],
    ['careful', 'guess', /needs root, and careful cannot use sudo:\n.*incorrect password/s],
  ])('%s cannot become root with the password "%s"', async (user, password, message) => {
    const { code, stderr } = await provision(machine, user, { STUBCTL_SUDO_PASSWORD: password }).result;
    expect(stderr).toMatch(message);
    expect(code).toBe(1);
  });

  test('sudo-rs, which has its own words, is understood to want a password', async () => {
    const sudo = '/usr/local/bin/sudo';
    const script = '#!/bin/sh\necho "sudo-rs: interactive authentication is required" >&2; exit 1';
    await machine.asRoot(`cat >${sudo}; chmod +x ${sudo}`, script);
    onTestFinished(() => machine.asRoot(`rm ${sudo}`));
    expect((await provision(machine, 'careful').result).stderr).toContain('wants the password of careful');
  });

  test("it waits for apt's lock, installs and starts Docker, and then has nothing to do", async () => {
    const hold = 'touch /run/held; while [ -e /run/held ]; do sleep 0.1; done';
    const holder = machine.asRoot(`apt-get update -o APT::Update::Pre-Invoke::='${hold}'`);
    await eventually(() => machine.asRoot('test -e /run/held'));
    const first = provision(machine, 'deploy');
    await eventually(() => expect(first.output.stderr).toContain("lets go of apt's lock"));
    await machine.asRoot('rm /run/held');
    await holder;
    const { stdout, stderr } = await first.result;
    expect(stdout, stderr).toMatch(
      /^Installed Docker\.\nStarted Docker\.\nAdded you .*\n.* is ready: Docker \d+\S+ on Test Linux\.\n$/,
    );
    expect((await provision(machine, 'deploy').result).stdout).toMatch(/^Nothing to change\./);
  });

  test('a second user, whose sudo wants a password, only joins the group', async () => {
    const env = { STUBCTL_SUDO_PASSWORD: 'open sesame', STUBCTL_JSON: 'true' };
    const { stdout, stderr } = await provision(machine, 'careful', env).result;
    expect(JSON.parse(stdout || '{}').changes, stderr).toEqual(['joined-group']);
  });
});

test("Rocky Linux gets Docker's repository, a failure is quoted, and an unknown system is refused", async () => {
  const machine = await bootMachine();
  await machine.asRoot('cat >/etc/os-release', 'ID=alpine\nPRETTY_NAME="Alpine Linux"');
  expect((await provision(machine, 'root').result).stderr).toContain(
    'runs Alpine Linux, and stubctl installs Docker only on',
  );

  await machine.asRoot('cat >/etc/os-release', 'ID="rocky"\nID_LIKE="rhel centos fedora"');
  await machine.asRoot('mv /run/repository /run/away');
  expect((await provision(machine, 'root').result).stderr).toMatch(
    /Installing Docker on 127.0.0.1 failed:\n.*cannot access archive/,
  );

  await machine.asRoot('mv /run/away /run/repository');
  const { stdout, stderr } = await provision(machine, 'root').result;
  expect(stdout, stderr).toMatch(/^Installed Docker\.\nStarted Docker\.\nssh:/);
  expect(await machine.asRoot('cat /etc/yum.repos.d/docker-ce.repo')).toBe(
    'https://download.docker.com/linux/centos/docker-ce.repo',
  );
});
