// A new machine is never trusted on first use. It boots with a host key that we made, and so can check. Any program
// on it can read that key back from the provider's metadata, so the first connection replaces it.
import ssh2 from 'ssh2';
import { messageOf, StubctlError, UsageError } from '../../base/errors.js';
import { lastWords, userShell } from '../provision/shell.js';
import type { SshConnection, SshOptions } from '../ssh/connect.js';
import { identitiesFor } from '../ssh/identities.js';
import { checkGivenKey } from '../ssh/key-file.js';
import { appendKnownHost, keyText, knownHostLine, removeKnownHosts } from '../ssh/known-hosts.js';
import { routeTo } from '../ssh/route.js';
import type { Machine } from './driver.js';

/** Stands for an address that is not known yet, when the SSH config is read. */
const ANY_HOST = 'new-host.invalid';
const HOST_KEY_FILE = '/etc/ssh/ssh_host_ed25519_key';

const REPLACE_HOST_KEY = `ssh-keygen -q -t ed25519 -N '' -C '' -f ${HOST_KEY_FILE}.new
mv ${HOST_KEY_FILE}.new ${HOST_KEY_FILE}
mv ${HOST_KEY_FILE}.new.pub ${HOST_KEY_FILE}.pub
systemctl reload ssh || systemctl reload sshd
cat ${HOST_KEY_FILE}.pub`;

/** The first key that a login would offer, once it has been seen to sign. */
export async function loginKey(options: SshOptions): Promise<string> {
  await checkGivenKey(options);
  const { target } = await routeTo(ANY_HOST, options);
  const problems: unknown[] = [];
  for await (const identity of identitiesFor(target.login, options, (error) => problems.push(error))) {
    try {
      await identity.sign(Buffer.from('stubctl'));
      return keyText(identity.publicKey.getPublicSSH());
    } catch (error) {
      problems.push(error);
    }
  }
  const advice = problems.map(messageOf).join(' ') || 'Make one with ssh-keygen, or name one with --ssh-key.';
  throw new UsageError(`A new host needs an SSH key to log in with. ${advice}`);
}

export function firstHostKey(): { hostKey: string; cloudConfig: string } {
  const pair = ssh2.utils.generateKeyPairSync('ed25519');
  // ssh2 drops a leading zero byte, which spoils one key in 256.
  if (ssh2.utils.parseKey(pair.private) instanceof Error) return firstHostKey();
  const config = { ssh_keys: { ed25519_private: pair.private, ed25519_public: pair.public } };
  return { hostKey: pair.public.trim(), cloudConfig: `#cloud-config\n${JSON.stringify(config, null, 2)}\n` };
}

export async function replaceHostKey(connection: SshConnection): Promise<string> {
  const result = await userShell(connection)(REPLACE_HOST_KEY);
  const [key] = /^ssh-ed25519 \S+/m.exec(result.stdout) ?? [];
  if (key) return key;
  throw new StubctlError(
    `Replacing the first host key of ${connection.hostname} failed:\n${lastWords(result)}`,
  );
}

const commentFor = ({ ticket }: Machine) => `stubctl:${ticket}`;

async function trustOf({ address = ANY_HOST }: Machine, options: SshOptions) {
  return (await routeTo(address, options)).target.trust;
}

export async function recordHostKey(machine: Machine, key: string, options: SshOptions): Promise<void> {
  const trust = await trustOf(machine, options);
  if (trust.recordIn)
    await appendKnownHost(trust.recordIn, `${knownHostLine(trust, key)} ${commentFor(machine)}`);
}

/** The provider will give the address to another machine. */
export async function forgetHostKey(machine: Machine, options: SshOptions): Promise<void> {
  const { recordIn } = await trustOf(machine, options);
  if (recordIn) await removeKnownHosts(recordIn, commentFor(machine));
}
