import { StubctlError, UsageError } from '../../base/errors.js';
import type { Runtime } from '../../environment/runtime.js';
import { parseDestination } from '../../hosts/ssh/destination.js';
import { findEndpoint } from '../docker/engine/endpoint.js';
import type { Engine } from '../docker/engine/engine.js';
import { hostOf } from '../docker/host.js';
import { type DockerRequest, engineOverSsh, openEngine } from '../docker/open.js';
import { type Dial, type Manager, Nodes } from './nodes.js';
import { SwarmRuntime } from './runtime.js';

/** Logs in to a node with the user and port that were written for the manager. */
async function dialerFor(request: DockerRequest): Promise<Dial> {
  const endpoint = await findEndpoint(request.host, process.env);
  const { user, port } = 'ssh' in endpoint ? parseDestination(endpoint.ssh) : {};
  const at = (address: string) => `ssh://${user ? `${user}@` : ''}${address}${port ? `:${port}` : ''}`;
  return ({ destination, address }) => engineOverSsh(destination ?? at(address), request);
}

async function managerAt(engine: Engine, { progress }: DockerRequest): Promise<Manager> {
  const { Swarm: swarm } = await engine.call((docker) => docker.info());
  const { label, remoteHost } = engine.link;
  if (swarm?.LocalNodeState === 'locked')
    throw new StubctlError(`The swarm on ${label} is locked. Run "docker swarm unlock" there.`);
  if (!swarm?.NodeID)
    throw new StubctlError(
      `Docker on ${label} is in no swarm. Run "docker swarm init" there, or use --runtime docker.`,
    );
  if (!swarm.ControlAvailable)
    throw new UsageError(`${label} is a worker of its swarm. Name a manager as the host.`);
  return { id: swarm.NodeID, host: remoteHost ?? swarm.NodeAddr, machine: hostOf(engine, progress) };
}

export async function openSwarm(request: DockerRequest): Promise<Runtime> {
  const engine = await openEngine(request);
  try {
    return new SwarmRuntime(new Nodes(await managerAt(engine, request), await dialerFor(request)));
  } catch (error) {
    await engine.close();
    throw error;
  }
}
