import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, test } from 'vitest';
import { silent } from '../../../src/base/progress.js';
import { connectSsh } from '../../../src/hosts/ssh/connect.js';
import { useHome } from '../../hosts/home.js';
import { makeKey, startSshd } from './sshd.js';

const key = makeKey();
const hostKeys = [makeKey(), makeKey('ecdsa'), makeKey('rsa')];
let sshd;

beforeAll(async () => {
  sshd = await startSshd({ keys: [key], hostKeys });
});

async function logIn(options = {}) {
  const connection = await connectSsh(sshd.url, { sshKey: key.path, progress: silent, ...options });
  await connection.close();
  return 'in';
}

const fileIn = (home) => join(home, '.ssh/known_hosts');
const sshKeygen = (...args) => execFileSync('ssh-keygen', args, { encoding: 'utf8', stdio: 'pipe' });

test("an unknown key is refused with OpenSSH's fingerprint, and not recorded", async () => {
  const home = useHome();
  const fingerprint = sshKeygen('-l', '-f', hostKeys[0].path).split(' ')[1];
  await expect(logIn()).rejects.toThrow(
    `The host key of 127.0.0.1 port ${sshd.port} is not known: ssh-ed25519 ${fingerprint}. ` +
      'If that is its key, run again with --accept-host-key.',
  );
  await expect(logIn({ progress: { ...silent, confirm: async () => false } })).rejects.toThrow(
    'was not accepted',
  );
  expect(existsSync(fileIn(home))).toBe(false);
});

test.each(['yes', 'no'])(
  'an accepted key is recorded as OpenSSH reads it, with HashKnownHosts %s',
  async (hash) => {
    const file = fileIn(useHome({ config: `HashKnownHosts ${hash}` }));
    await logIn({ acceptHostKey: true });
    expect(sshKeygen('-F', sshd.name, '-f', file)).toContain(hostKeys[0].text);
    expect(readFileSync(file, 'utf8').startsWith('|1|')).toBe(hash === 'yes');
    expect(await logIn()).toBe('in');
  },
);

test('connections that are made at once ask one question at a time, and each only once', async () => {
  useHome({ config: 'Host twin\n  HostName 127.0.0.1\n  HostKeyAlias twin' });
  const events = [];
  async function confirm() {
    events.push('asked');
    await sleep(300);
    events.push('answered');
    return true;
  }
  const options = { sshKey: key.path, progress: { ...silent, confirm } };
  const hosts = [sshd.url, sshd.url, `twin:${sshd.port}`];
  await Promise.all(hosts.map(async (host) => (await connectSsh(host, options)).close()));
  expect(events).toEqual(['asked', 'answered', 'asked', 'answered']);
});

test('the user may think for longer than the time limit', async () => {
  const knownHosts = join(useHome({ config: 'ConnectTimeout 2' }), 'new/hosts');
  await logIn({ knownHosts, progress: { ...silent, confirm: () => sleep(2200, true) } });
  expect(readFileSync(knownHosts, 'utf8')).toContain(hostKeys[0].text);
});

test.each(hostKeys)(
  'a host is asked for the type of key that is known, hashed by OpenSSH (%#)',
  async ({ text }) => {
    sshKeygen('-H', '-f', fileIn(useHome({ known_hosts: `${sshd.name} ${text}\n` })));
    expect(await logIn()).toBe('in');
  },
);

test.each([
  ['another key', () => makeKey()],
  ['a key of a type that it lacks', () => makeKey('ecdsa', '', '-b', '384')],
])('a host that is known by %s is refused, whatever is allowed', async (_, make) => {
  const known_hosts = `# first\n${sshd.name} ${make().text}\n`;
  const file = fileIn(useHome({ known_hosts, config: 'StrictHostKeyChecking no' }));
  const { message } = await logIn({ acceptHostKey: true }).catch((error) => error);
  expect(message).toContain(`${file}:2 holds another.`);
  expect(message).toContain(`ssh-keygen -R '${sshd.name}' -f ${file}`);
  expect(readFileSync(file, 'utf8')).toBe(known_hosts);
});

test('a revoked key is refused though it is known', async () => {
  useHome({ known_hosts: `${sshd.knownHost}@revoked * ${hostKeys[0].text}\n` });
  await expect(logIn({ acceptHostKey: true })).rejects.toThrow(/is revoked at .*known_hosts:2\./);
});

test('HostKeyAlias, UserKnownHostsFile and wildcards find the key', async () => {
  useHome({
    config: 'HostKeyAlias lab.example\nUserKnownHostsFile ~/none %d/.ssh/team',
    team: `*.example ${hostKeys[0].text}`,
  });
  expect(await logIn()).toBe('in');
});

test('StrictHostKeyChecking decides whether to ask', async () => {
  useHome({ config: 'StrictHostKeyChecking yes' });
  await expect(logIn({ progress: { ...silent, confirm: async () => true } })).rejects.toThrow('is not known');
  useHome({ config: 'StrictHostKeyChecking accept-new' });
  expect(await logIn()).toBe('in');
});
