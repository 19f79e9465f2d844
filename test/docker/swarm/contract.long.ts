import { beforeAll } from 'vitest';
import { runtimeContract } from '../../contract/runtime-contract.js';
import { leftovers, startSwarm } from './swarm.js';

let nodes;

beforeAll(async () => {
  nodes = await startSwarm(2);
  return () => nodes.map((node) => node.stop());
});

runtimeContract({
  runtime: 'swarm',
  env: () => ({ STUBCTL_HOST: nodes[0].url, STUBCTL_RUNTIME: 'swarm' }),
  kill: ({ container }) => nodes[0].docker('kill', container),
  occupyPort: () => nodes[0].occupyPort(17_100),
  leftovers: (name) => leftovers(nodes, name),
});
