import type { NetworkInspectInfo } from 'dockerode';
import { StubctlError } from '../../base/errors.js';
import type { Engine } from './engine/engine.js';
import { EngineError, unlessGone } from './engine/errors.js';
import { listContainers } from './engine/objects.js';
import { having, labelsOf, nameOf } from './spec/names.js';

/** What was asked for, which the engine does not keep apart from what it chose. */
const SUBNET_LABEL = 'stubctl.subnet';

function networksOf(engine: Engine, environment: string): Promise<NetworkInspectInfo[]> {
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

async function createNetwork(engine: Engine, environment: string, subnet: string | undefined): Promise<void> {
  const options = {
    Name: nameOf(environment),
    CheckDuplicate: true,
    Labels: { ...labelsOf(environment, 'network'), ...(subnet && { [SUBNET_LABEL]: subnet }) },
    IPAM: subnet ? { Driver: 'default', Config: [{ Subnet: subnet }] } : undefined,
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
): Promise<void> {
  const [network] = await networksOf(engine, environment);
  if (network) {
    if (network.Labels?.[SUBNET_LABEL] === subnet) return;
    if ((await listContainers(engine, having({ environment, part: 'process' }))).length > 0)
      throw new StubctlError(
        '"network.subnet" cannot change under stubs. Run "stubctl down" first: their data stays.',
      );
    await removeNetwork(engine, environment);
  }
  await createNetwork(engine, environment, subnet);
}

export async function removeNetwork(engine: Engine, environment: string): Promise<void> {
  for (const { Id } of await networksOf(engine, environment)) {
    const details = await unlessGone(engine.call((docker) => docker.getNetwork(Id).inspect()));
    // A system under test may have joined. It goes on running, and the network cannot go while it is attached.
    for (const Container of Object.keys(details?.Containers ?? {}))
      await unlessGone(engine.call((docker) => docker.getNetwork(Id).disconnect({ Container, Force: true })));
    await unlessGone(engine.call((docker) => docker.getNetwork(Id).remove()));
  }
}
