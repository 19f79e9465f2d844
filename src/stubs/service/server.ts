// Pure: a service as what it needs of a runtime.
import { posix } from 'node:path';
import type { Probe, ServerNeed, VolumeNeed } from '../needs.js';
import { OWN_FOLDER, OWN_VARIABLES } from '../references.js';
import type { PortsConfig } from './ports.js';
import { type ProgramConfig, programFor } from './program.js';

export const SHARED_VOLUME: VolumeNeed = {
  name: 'shared',
  path: `${OWN_FOLDER}/shared`,
  variable: 'STUBCTL_SHARED',
  shared: true,
};

export const DEFAULT_STOP_MS = 10_000;

const HOOK_FILE = 'stubctl-coverage.cjs';
/** Node.js writes coverage when it exits, and a signal that nothing handles does not let it. */
const HOOK = `for (const signal of ['SIGTERM', 'SIGINT']) {
  process.prependListener(signal, () => {
    if (process.listenerCount(signal) === 1) process.exit(128 + require('node:os').constants.signals[signal]);
  });
}
`;

export interface ServiceConfig {
  program: ProgramConfig;
  ports: PortsConfig;
  volumes: VolumeNeed[];
  ready: Probe[];
  waitOn: Probe[];
  once: boolean;
  restart: boolean;
  abortOnError: boolean;
  coverage: boolean;
  init: boolean;
  stop: ServerNeed['stop'];
}

export function volumeNeeds(volumes: Record<string, string>): VolumeNeed[] {
  return Object.entries(volumes).map(([name, path]) => ({
    name,
    path: posix.resolve(path),
    variable: `STUBCTL_VOLUME_${name.toUpperCase().replaceAll('-', '_')}`,
  }));
}

function withCoverage(server: ServerNeed, name: string, containers: boolean): ServerNeed {
  const { env = {}, files = [] } = server;
  const path = containers ? `${OWN_FOLDER}/${HOOK_FILE}` : HOOK_FILE;
  const hook = containers ? path : `{{ .${OWN_VARIABLES.files} }}/${path}`;
  return {
    ...server,
    env: {
      NODE_V8_COVERAGE: `{{ .${SHARED_VOLUME.variable} }}/coverage/${name}`,
      ...env,
      NODE_OPTIONS: `${env.NODE_OPTIONS ?? ''} --require "${hook}"`.trim(),
    },
    files: [...files, { path, text: HOOK }],
  };
}

/** What a service and a tester have in common. */
export function wiredServer(
  name: string,
  program: ProgramConfig,
  options: { containers: boolean; init: boolean; volumes: VolumeNeed[] },
): ServerNeed {
  return {
    program: programFor(name, program, options),
    env: program.env,
    files: program.files,
    wired: true,
    data: { path: `${OWN_FOLDER}/data` },
    volumes: [SHARED_VOLUME, ...options.volumes],
  };
}

export function serviceServer(name: string, config: ServiceConfig, containers: boolean): ServerNeed {
  const { program, init, volumes, ready, waitOn, once, restart, abortOnError, stop } = config;
  const server = wiredServer(name, program, { containers, init, volumes });
  const whole = { ...server, ready, waitOn, runsOnce: once, restart, abortOnError, stop };
  return config.coverage ? withCoverage(whole, name, containers) : whole;
}
