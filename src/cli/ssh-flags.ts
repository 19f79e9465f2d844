import { Flags, type Interfaces } from '@oclif/core';
import type { SshOptions } from '../hosts/ssh/options.js';
import { askSecret } from './secret.js';

export const sshFlags = {
  'ssh-key': Flags.string({
    summary: "The private key to log in with. Default: the agent's and the SSH config's.",
    helpValue: 'FILE',
    helpGroup: 'SSH',
    env: 'STUBCTL_SSH_KEY',
  }),
  'known-hosts': Flags.string({
    summary: 'The file of trusted host keys. Default: ~/.ssh/known_hosts.',
    helpValue: 'FILE',
    helpGroup: 'SSH',
    env: 'STUBCTL_KNOWN_HOSTS',
  }),
  'accept-host-key': Flags.boolean({
    summary: 'Trust and record the key of a new host. A changed key is still refused.',
    helpGroup: 'SSH',
    env: 'STUBCTL_ACCEPT_HOST_KEY',
  }),
};

export type SshFlags = Partial<Interfaces.InferredFlags<typeof sshFlags>>;

/** All that `connectSsh` takes but `progress`. */
export function sshOptions(flags: SshFlags): Omit<SshOptions, 'progress'> {
  return {
    sshKey: flags['ssh-key'],
    knownHosts: flags['known-hosts'],
    acceptHostKey: flags['accept-host-key'],
    askSecret,
  };
}
