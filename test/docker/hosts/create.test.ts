import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { useDigitalOcean } from '../../hosts/digitalocean-double.js';
import { useHome } from '../../hosts/home.js';
import { stubctl, stubctlJson } from '../../support/cli.js';
import { bootMachine, key } from './machine.js';

const OTHER_HOST = `other.example ${key.text} café\n`;

/** The double's droplets are all this machine. */
async function cloud() {
  const home = useHome({ known_hosts: OTHER_HOST });
  const machine = await bootMachine();
  const config = `Port ${machine.port}\nIdentityFile ${key.path}\nHashKnownHosts yes\n`;
  writeFileSync(join(home, '.ssh/config'), config);
  const account = await useDigitalOcean();
  const givenKeys = () => parse(account.orders[0].user_data).ssh_keys;
  async function cloudInit() {
    await machine.asRoot('cat >/etc/ssh/ssh_host_ed25519_key', givenKeys().ed25519_private);
    await machine.asRoot(
      'cat >/etc/ssh/ssh_host_ed25519_key.pub; systemctl reload ssh',
      givenKeys().ed25519_public,
    );
  }
  const knownHosts = () => readFileSync(join(home, '.ssh/known_hosts'), 'utf8');
  return { machine, account, givenKeys, cloudInit, knownHosts };
}

test('a host is created though the answer is lost, trusted under a key that never left it, and destroyed', async () => {
  const { machine, account, givenKeys, cloudInit, knownHosts } = await cloud();
  account.next('POST /v2/droplets', async (carryOut) => {
    carryOut();
    await cloudInit();
  });
  const created = await stubctlJson([
    'host',
    'create',
    'perf',
    '--provider',
    'digitalocean',
    '--region',
    'fra1',
  ]);
  expect(created).toMatchObject({
    name: 'perf',
    host: 'ssh://root@127.0.0.1',
    region: 'fra1',
    state: 'running',
  });
  expect(account.orders).toHaveLength(1);
  expect(account.orders[0].user_data).toMatch(/^#cloud-config\n/);
  expect([...account.keys.values()]).toEqual([key.text]);

  expect(knownHosts()).toContain(await machine.asRoot('cat /etc/ssh/ssh_host_ed25519_key.pub'));
  expect(knownHosts()).not.toContain(givenKeys().ed25519_public.trim());
  expect(await stubctlJson(['host', 'provision', created.host])).toMatchObject({ changes: [] });

  expect((await stubctl(['host', 'destroy', 'perf'])).stdout).toBe('Destroyed perf.\n');
  expect(account.droplets).toEqual([]);
  expect(knownHosts()).toBe(OTHER_HOST);
});

test('the commands that it prints carry the flags that they need', async () => {
  const { account, cloudInit } = await cloud();
  account.next('POST /v2/droplets', async (carryOut) => {
    const answer = carryOut();
    await cloudInit();
    return answer;
  });
  const { stdout } = await stubctl(['host', 'create', 'perf', '--owner', 'qa', '--ssh-key', key.path]);
  expect(stdout).toBe(
    `perf is ready. Use it with: stubctl up --host ssh://root@127.0.0.1 --ssh-key ${key.path}\n` +
      'It costs $0.036 an hour until: stubctl host destroy perf --owner qa\n',
  );
});

test('a machine that shows another key is not trusted, even with --accept-host-key', async () => {
  const { account, knownHosts } = await cloud();
  // It has its address at the first look, which leaves all the time for SSH.
  account.next('GET /v2/droplets/', (show) => [show(), show(), show()].at(-1));
  const { stderr } = await stubctl(['host', 'create', 'perf', '--accept-host-key', '--timeout', '8s']);
  expect(stderr).toMatch(/Error: perf was not ready in 8s\. .* not the one it was given\.\n$/);
  expect(account.droplets).toEqual([]);
  expect(knownHosts()).toBe(OTHER_HOST);
});
