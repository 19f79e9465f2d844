// The containers that Swarm makes for a process, as its node's own engine has them.
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ContainerInfo } from 'dockerode';
import { StubctlError } from '../../base/errors.js';
import type { ProcessId } from '../../environment/runtime.js';
import type { Engine } from '../docker/engine/engine.js';
import { listContainers, removeContainer, stopContainer } from '../docker/engine/objects.js';
import type { Host } from '../docker/host.js';
import { having, type Part } from '../docker/spec/names.js';

/** Joins every task to its node. */
const GATEWAY_NETWORK = 'docker_gwbridge';
const POLL_MS = 100;
const SWARM_CLEARS_WITHIN_MS = 10_000;

const isRunning = ({ State }: ContainerInfo) => State === 'running';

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
  return (await containersOf(node, scope, id)).find(isRunning)?.Id;
}

/**
 * Once Swarm wants them no more. Left to itself it takes seconds over one that runs, which holds its ports meanwhile.
 * Where none runs, the node may be about to start another, so it is given time to hear of the change.
 */
export async function clearContainers(node: Engine, scope: string, id: ProcessId): Promise<void> {
  const deadline = Date.now() + SWARM_CLEARS_WITHIN_MS;
  let left = await containersOf(node, scope, id);
  while (left.length > 0 && !left.some(isRunning) && Date.now() < deadline) {
    await sleep(POLL_MS);
    left = await containersOf(node, scope, id);
  }
  for (const { Id } of left) {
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
