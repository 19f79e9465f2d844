import { join } from 'node:path';
import { need } from '../../../scripts/need.js';
import { silent } from '../../../src/base/progress.js';
import { connectSsh } from '../../../src/hosts/ssh/connect.js';
import { makeKey, startSshd } from '../../interop/hosts/sshd.js';
import '../support/host.js';

need('openssh');

export const key = makeKey();

/** A machine with no Docker, on the sandbox's loopback. `asRoot` runs a command there and demands success. */
export async function bootMachine() {
  const hostKey = makeKey();
  const { port, knownHost } = await startSshd({
    keys: [],
    hostKeys: [{ ...hostKey, path: '/etc/ssh/ssh_host_ed25519_key' }],
    settings: [
      'AuthorizedKeysFile /etc/ssh/authorized_keys',
      'PidFile /run/sshd.pid',
      'SetEnv HOME=/run PATH=/usr/local/bin:/usr/bin',
    ],
    within: ['bash', join(import.meta.dirname, 'boot-machine'), key.path, hostKey.path],
  });
  const url = (user) => `ssh://${user}@127.0.0.1:${port}`;
  const root = await connectSsh(url('root'), {
    sshKey: key.path,
    pinnedHostKey: hostKey.text,
    progress: silent,
  });
  async function asRoot(command, input = '') {
    const { code, stdout, stderr } = await root.run(command, { input });
    if (code !== 0) throw new Error(`${command} failed: ${stderr}`);
    return stdout.trim();
  }
  return { port, knownHost, url, asRoot };
}
