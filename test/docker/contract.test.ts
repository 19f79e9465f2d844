import { runtimeContract } from '../contract/runtime-contract.js';
import { host } from './support/host.js';

runtimeContract({
  runtime: 'docker',
  env: () => ({ STUBCTL_HOST: host.url }),
  // Not "docker kill", which the engine takes for a wish that it stay down.
  kill: async ({ container }) => host.run('kill', '-KILL', String((await host.inspect(container)).State.Pid)),
  occupyPort: () => host.occupyPort(17_100),
  leftovers: (name) => host.traces(name),
});
