import { Flags, type Interfaces } from '@oclif/core';
import { sshFlags } from './ssh-flags.js';

/** A flag that can be given again, and leaves the words after it alone. */
export const repeatable = { multiple: true, multipleNonGreedy: true } as const;

export const jsonFlag = {
  json: Flags.boolean({ summary: 'Print the result as JSON.', env: 'STUBCTL_JSON' }),
};

export const manifestFlags = {
  file: Flags.string({
    char: 'f',
    summary: 'The manifest. Default: stubs.yml here, or else the shipped one.',
    env: 'STUBCTL_FILE',
  }),
  env: Flags.string({
    char: 'e',
    summary: 'A variable for the manifest.',
    helpValue: 'NAME=value',
    ...repeatable,
  }),
  name: Flags.string({
    summary: "The environment's name. Default: the manifest's, or its folder's.",
    env: 'STUBCTL_NAME',
  }),
  runtime: Flags.string({ summary: 'Where it runs: local, docker or swarm.', env: 'STUBCTL_RUNTIME' }),
  host: Flags.string({
    summary: 'A Docker host: ssh://user@host:port, or an SSH alias.',
    env: 'STUBCTL_HOST',
  }),
};

/** For every command that reaches an environment. */
export const environmentFlags = {
  ...manifestFlags,
  owner: Flags.string({
    summary: 'Who you are on a shared host. Default: user@machine.',
    env: 'STUBCTL_OWNER',
  }),
  ...sshFlags,
  ...jsonFlag,
};

export const forceFlag = {
  force: Flags.boolean({ summary: 'Change an environment that belongs to someone else.' }),
};

export type ManifestFlags = Interfaces.InferredFlags<typeof manifestFlags>;
export type EnvironmentFlags = Interfaces.InferredFlags<typeof environmentFlags>;
