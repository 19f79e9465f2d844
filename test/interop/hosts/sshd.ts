import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { freePort } from '../../../bench/support/processes.js';
import { need } from '../../../scripts/need.js';
import { folderWith } from '../../support/folder.js';

need('openssh');

const children = [];
afterAll(() => {
  for (const child of children) child.kill('SIGKILL');
});

/** Starts a program that lasts as long as the test file, and waits until it has said `ready`. */
export function daemon([program, ...args], ready) {
  const child = spawn(program, args);
  children.push(child);
  let output = '';
  return new Promise((resolve, reject) => {
    const read = (chunk) => {
      output += chunk;
      if (output.includes(ready)) resolve(child);
    };
    child.stdout.on('data', read);
    child.stderr.on('data', read);
    child.on('close', () => reject(new Error(`${program} ended: ${output}`)));
  });
}

export function makeKey(type = 'ed25519', passphrase = '', ...more) {
  const path = join(folderWith(), `id_${type}`);
  const size = type === 'rsa' ? ['-b', '2048'] : [];
  execFileSync('ssh-keygen', ['-q', '-t', type, '-a', '1', '-N', passphrase, '-f', path, ...size, ...more]);
  return { path, text: readFileSync(`${path}.pub`, 'utf8').split(' ').slice(0, 2).join(' ') };
}

export async function listening(server, ...address) {
  await once(server.listen(...(address.length > 0 ? address : [0, '127.0.0.1'])), 'listening');
  return server.unref().address().port;
}

/** A real sshd on loopback. `within` is a command that it runs under. */
export async function startSshd({ keys, hostKeys = [makeKey()], settings = [], within = [] }) {
  const port = await freePort();
  const folder = folderWith({ authorized_keys: keys.map(({ text }) => `${text}\n`).join('') });
  const config = [
    ...settings,
    `ListenAddress 127.0.0.1:${port}`,
    ...hostKeys.map(({ path }) => `HostKey ${path}`),
    `AuthorizedKeysFile ${folder}/authorized_keys`,
    'StrictModes no',
    'PasswordAuthentication no',
    'KbdInteractiveAuthentication no',
    'PidFile none',
    `SetEnv HOME=${folder}`,
  ];
  writeFileSync(join(folder, 'sshd_config'), `${config.join('\n')}\n`);
  if (process.getuid() === 0) mkdirSync('/run/sshd', { recursive: true });
  await daemon(
    [...within, '/usr/sbin/sshd', '-D', '-e', '-f', join(folder, 'sshd_config')],
    'Server listening',
  );
  const name = `[127.0.0.1]:${port}`;
  return { port, name, hostKeys, url: `ssh://127.0.0.1:${port}`, knownHost: `${name} ${hostKeys[0].text}\n` };
}

export async function startAgent(...keys) {
  const socket = join(folderWith(), 'agent');
  await daemon(['ssh-agent', '-D', '-a', socket], 'Agent pid');
  const env = { ...process.env, SSH_AUTH_SOCK: socket };
  execFileSync('ssh-add', ['-q', ...keys.map(({ path }) => path)], { env });
  return socket;
}
