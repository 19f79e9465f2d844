import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { packageFile } from '../../../src/base/package.js';
import { silent } from '../../../src/base/progress.js';
import { connectSsh } from '../../../src/hosts/ssh/connect.js';
import { useHome } from '../../hosts/home.js';
import { eventually } from '../../support/stubs.js';
import { makeKey, startAgent, startSshd } from './sshd.js';

const plain = [makeKey(), makeKey('ecdsa'), makeKey('rsa')];
const locked = [
  makeKey('ed25519', 'sesame'),
  makeKey('ecdsa', 'sesame', '-m', 'PEM'),
  makeKey('ed25519', 'sesame'),
  makeKey('ed25519', 'sesame'),
];
const strangers = Array.from({ length: 7 }, () => makeKey());
let sshd;

beforeAll(async () => {
  sshd = await startSshd({ keys: [...plain, ...locked] });
  for (const { path } of locked) rmSync(`${path}.pub`);
});

async function logIn(options = {}) {
  const connection = await connectSsh(sshd.url, { acceptHostKey: true, progress: silent, ...options });
  await connection.close();
  return 'in';
}

test.each(plain)('a key logs in from its file and from the agent (%#)', async (key) => {
  useHome({ id_rsa: readFileSync(key.path) });
  expect(await logIn()).toBe('in');
  useHome();
  vi.stubEnv('SSH_AUTH_SOCK', await startAgent(strangers[0], key));
  expect(await logIn()).toBe('in');
});

test('a named key goes first, however many the agent holds', async () => {
  useHome({ config: `IdentityAgent ${await startAgent(...strangers, plain[0])}` });
  await expect(logIn()).rejects.toThrow('It allows no more tries. Name the right key with --ssh-key.');
  expect(await logIn({ sshKey: `${plain[0].path}.pub` })).toBe('in');
});

test('a dead agent, a damaged key and a locked key that the host lacks are passed over', async () => {
  const home = useHome({
    id_ed25519: readFileSync(makeKey('ed25519', 'other').path),
    id_ecdsa: 'nonsense',
    id_rsa: readFileSync(plain[2].path, 'utf8').replaceAll('\n', '\r\n'),
  });
  vi.stubEnv('SSH_AUTH_SOCK', `${home}/no-agent`);
  const askSecret = vi.fn();
  expect(await logIn({ askSecret })).toBe('in');
  expect(askSecret).not.toHaveBeenCalled();
});

test.each(locked.slice(0, 2))(
  'an encrypted key takes its passphrase from a variable (%#)',
  async ({ path: sshKey }) => {
    useHome();
    await expect(logIn({ sshKey })).rejects.toThrow(
      'is encrypted. Add it to the agent with ssh-add, or set STUBCTL_SSH_PASSPHRASE.',
    );
    vi.stubEnv('STUBCTL_SSH_PASSPHRASE', 'barley');
    await expect(logIn({ sshKey })).rejects.toThrow(
      `STUBCTL_SSH_PASSPHRASE is not the passphrase of ${sshKey}.`,
    );
    vi.stubEnv('STUBCTL_SSH_PASSPHRASE', 'sesame');
    expect(await logIn({ sshKey })).toBe('in');
  },
);

test('connections that are made at once share the three tries for a passphrase', async () => {
  useHome();
  const answers = ['barley', 'wheat', 'sesame'];
  const askSecret = vi.fn(() => sleep(100, answers.shift()));
  const logins = [1, 2, 3].map(() => logIn({ sshKey: locked[3].path, askSecret }));
  expect(await Promise.all(logins)).toEqual(['in', 'in', 'in']);
  expect(askSecret).toHaveBeenCalledTimes(3);
});

test('a wrong, missing or public key is explained', async () => {
  const home = useHome();
  await expect(logIn({ sshKey: strangers[0].path })).rejects.toThrow(
    `Tried ${strangers[0].path}. Name a key that it knows`,
  );
  await expect(logIn({ sshKey: '~/key' })).rejects.toThrow(
    `Cannot read the SSH key ${home}/key. It does not exist.`,
  );
  await expect(logIn({ sshKey: `${plain[0].path}.pub` })).rejects.toThrow(
    'is a public key, and no agent holds',
  );
});

test('on a terminal, the CLI asks about the host key and hides the passphrase', async () => {
  // This sshd runs no command that it is given, so the machine's own Docker is never looked at.
  const { url } = await startSshd({ keys: locked, settings: ['ForceCommand echo kernel=Plan9'] });
  useHome();
  const command = `${process.execPath} ${packageFile('bin/stubctl.js')} host provision ${url} --ssh-key ${locked[2].path}`;
  const terminal = spawn('script', ['-qec', command, '/dev/null']);
  onTestFinished(() => terminal.kill());
  let screen = '';
  terminal.stdout.on('data', (chunk) => {
    screen += chunk;
  });
  for (const [question, answer] of [
    ['Trust it? [y/N]', 'y'],
    ['Passphrase for', 'barley'],
    ['Wrong. Passphrase for', 'sesame'],
  ]) {
    await eventually(() => expect(screen).toContain(question));
    terminal.stdin.write(`${answer}\r`);
  }
  await once(terminal, 'close');
  expect(screen).toContain('must be a Linux machine with a POSIX shell. It runs Plan9.');
  expect(screen).not.toMatch(/barley|sesame/);
});
