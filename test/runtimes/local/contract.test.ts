import { existsSync } from 'node:fs';
import { join, sep } from 'node:path';
import { runtimeContract } from '../../contract/runtime-contract.js';
import { liveProcesses, occupyPort } from '../../support/processes.js';

runtimeContract({
  runtime: 'local',
  env: () => ({}),
  kill: ({ pid }) => process.kill(pid, 'SIGKILL'),
  occupyPort,
  leftovers(name) {
    const folder = join(process.env.STUBCTL_HOME, 'local', name);
    const keepers = liveProcesses().filter(({ command }) => command.includes(folder + sep));
    return [...[folder, `${folder}.lock`].filter(existsSync), ...keepers.map(({ command }) => command)];
  },
});
