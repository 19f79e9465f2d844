// The containers that Swarm makes for a process, as its node's own engine has them.
import type { Duplex } from 'node:stream';
import type { ContainerInfo } from 'dockerode';
import { StubctlError } from '../../base/errors.js';
import type { ProcessId } from '../../environment/runtime.js';
import type { Engine } from '../docker/engine/engine.js';
import { listContainers, removeContainer, stopContainer } from '../docker/engine/objects.js';
import type { Host } from '../docker/host.js';
import { having, type Part } from '../docker/spec/names.js';

/** Joins every task to its node. */
const GATEWAY_NETWORK = 'docker_gwbridge';

/** All of one process's things of this part. */
export function belongingTo(scope: string, { stub, role, instance, replica = 0 }: ProcessId, part: Part) {
  return having({ environment: scope, part, stub, role, instance, replica: String(replica) });
}

export function containersOf(node: Engine, scope: string, id: ProcessId): Promise<ContainerInfo[]> {
  return listContainers(node, belongingTo(scope, id, 'process'));
}

export async function runningContainer(
  node: Engine,
  scope: string,
  id: ProcessId,
): Promise<string | undefined> {
  return (await containersOf(node, scope, id)).find(({ State }) => State === 'running')?.Id;
}

/** Once Swarm wants them no more. Left to itself it takes seconds, in which they hold their ports and volumes. */
export async function clearContainers(node: Engine, scope: string, id: ProcessId): Promise<void> {
  for (const { Id } of await containersOf(node, scope, id)) {
    await stopContainer(node, Id);
    await removeContainer(node, Id);
  }
}

/** A stream to a port that is not published. */
export async function connectInside(
  { engine, relays }: Host,
  scope: string,
  id: ProcessId,
  port: number,
): Promise<Duplex> {
  const [container, gateway] = await Promise.all([
    runningContainer(engine, scope, id),
    engine.call((docker) => docker.getNetwork(GATEWAY_NETWORK).inspect()),
  ]);
  if (!container) throw new StubctlError('Its container does not run.');
  const [address] = gateway.Containers?.[container]?.IPv4Address.split('/') ?? [];
  const direct = address ? await engine.link.openAddress?.(address, port) : undefined;
  return direct ?? relays.open(container, port);
}
