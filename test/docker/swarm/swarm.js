// Real engines, joined in a swarm.
import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { onTestFinished } from 'vitest';
import { startHost } from '../support/host.js';
import { project } from '../support/project.js';

/** Each host is wired to the client alone, which must then route between them. */
async function connect(hosts) {
  await promisify(execFile)('sh', ['-c', 'echo 1 >/proc/sys/net/ipv4/ip_forward']);
  for (const host of hosts) await host.run('ip', 'route', 'add', '10.77.0.0/16', 'via', host.clientAddress);
}

/** The first is the manager. */
export async function startSwarm(size) {
  const hosts = await Promise.all(Array.from({ length: size }, startHost));
  const [manager, ...workers] = hosts;
  await connect(hosts);
  await manager.docker('swarm', 'init', '--advertise-addr', manager.address);
  const token = await manager.docker('swarm', 'join-token', '--quiet', 'worker');
  for (const worker of workers) await worker.docker('swarm', 'join', '--token', token, manager.address);
  return hosts;
}

/** Pulls a host's cable, so that what is sent to it gets no answer. Resolves to the function that mends it. */
export async function unplug(host) {
  await host.run('iptables', '--insert', 'INPUT', '--in-interface', 'eth0', '--jump', 'DROP');
  let mended;
  const mend = () => {
    mended ??= host.run('iptables', '--delete', 'INPUT', '--in-interface', 'eth0', '--jump', 'DROP');
    return mended;
  };
  onTestFinished(mend);
  return mend;
}

/** Whatever these nodes hold for an environment, by name. The first must be the manager. */
export async function leftovers(nodes, environment) {
  const own = `--filter=label=stubctl.environment=${environment}.swarm`;
  const names = '--format={{.Name}}';
  const everywhere = [
    ['ps', '--all', '--format={{.Names}}'],
    ['volume', 'ls', names],
    ['network', 'ls', names],
    ['images', '--quiet'],
  ];
  const lists = [
    ...['service', 'secret'].map((sort) => nodes[0].docker(sort, 'ls', names, own)),
    ...nodes.flatMap((node) => everywhere.map((list) => node.docker(...list, own))),
  ];
  return (await Promise.all(lists)).join('\n').split('\n').filter(Boolean);
}

/** As `project`, with a way to the keys in the ledger. */
export function swarmProject(manager, stubs, { settings, ...options } = {}) {
  const made = project({ runtime: 'swarm', ...settings, stubs }, { on: manager, ...options });
  const keysIn = ({ stdout }) => JSON.parse(stdout).map(({ key }) => key);
  return {
    ...made,
    ledger: () =>
      made.run('report', '--ledger', '--json').then((result) => ({ ...result, keys: keysIn(result) })),
  };
}
