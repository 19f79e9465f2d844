import type { NetworkCreateOptions, NetworkInspectInfo } from 'dockerode';
import { StubctlError } from '../../base/errors.js';
import type { Engine } from './engine/engine.js';
import { EngineError, unlessGone } from './engine/errors.js';
import { listContainers } from './engine/objects.js';
import { having, labelsOf, nameOf } from './spec/names.js';

/** What was asked for, which the engine does not keep apart from what it chose. */
const SUBNET_LABEL = 'stubctl.subnet';

/** What another sort of network does differently. */
export interface NetworkSort {
  shape: Partial<NetworkCreateOptions>;
  remove(): Promise<void>;
}

export function networksOf(engine: Engine, environment: string): Promise<NetworkInspectInfo[]> {
  return engine.call((docker) => docker.listNetworks(having({ environment, part: 'network' })));
}

export function explainNetworkFailure(reason: string, subnet: string | undefined): string {
  if (/overlaps/i.test(reason))
    return `The subnet ${subnet} overlaps another network on the host. Change "network.subnet", or leave it out.`;
  if (/non-overlapping|fully subnetted/i.test(reason)) {
    return (
      'Docker has no address range left for another network. Run "stubctl host gc", take an environment down, ' +
      'or set "network.subnet" to a free range.'
    );
  }
  return `Cannot make the environment's network: ${reason}`;
}

async function createNetwork(
  engine: Engine,
  environment: string,
  subnet: string | undefined,
  sort?: NetworkSort,
): Promise<void> {
  const options = {
    Name: nameOf(environment),
    CheckDuplicate: true,
    Labels: { ...labelsOf(environment, 'network'), ...(subnet && { [SUBNET_LABEL]: subnet }) },
    IPAM: subnet ? { Driver: 'default', Config: [{ Subnet: subnet }] } : undefined,
    ...sort?.shape,
  };
  try {
    await engine.call((docker) => docker.createNetwork(options));
  } catch (error) {
    throw error instanceof EngineError
      ? new StubctlError(explainNetworkFailure(error.reason, subnet))
      : error;
  }
}

export async function ensureNetwork(
  engine: Engine,
  environment: string,
  subnet: string | undefined,
  sort?: NetworkSort,
): Promise<void> {
  const [network] = await networksOf(engine, environment);
  if (network) {
    if (network.Labels?.[SUBNET_LABEL] === subnet) return;
    if ((await listContainers(engine, having({ environment, part: 'process' }))).length > 0)
      throw new StubctlError(
        '"network.subnet" cannot change under stubs. Run "stubctl down" first: their data stays.',
      );
    await (sort ? sort.remove() : removeNetwork(engine, environment));
  }
  await createNetwork(engine, environment, subnet, sort);
}

/** A system under test may have joined. It goes on running, and the network cannot go while it is attached. */
export async function disconnectGuests(engine: Engine, network: string): Promise<void> {
  const details = await unlessGone(engine.call((docker) => docker.getNetwork(network).inspect()));
  // An overlay also lists an endpoint of the engine's own.
  const guests = Object.keys(details?.Containers ?? {}).filter((id) => !id.startsWith('lb-'));
  for (const Container of guests)
    await unlessGone(
      engine.call((docker) => docker.getNetwork(network).disconnect({ Container, Force: true })),
    );
}

export async function removeNetwork(engine: Engine, environment: string): Promise<void> {
  for (const { Id } of await networksOf(engine, environment)) {
    await disconnectGuests(engine, Id);
    await unlessGone(engine.call((docker) => docker.getNetwork(Id).remove()));
  }
}
