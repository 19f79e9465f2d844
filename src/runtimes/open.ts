import { UsageError } from '../base/errors.js';
import type { Runtime } from '../environment/runtime.js';
import type { Target } from '../manifest/target.js';
import type { DockerRequest } from './docker/open.js';

export type RuntimeRequest = Pick<Target, 'runtime'> & DockerRequest;

/** Loads only the runtime that is asked for. */
export async function openRuntime(request: RuntimeRequest): Promise<Runtime> {
  if (request.runtime === 'docker') return (await import('./docker/open.js')).openDocker(request);
  if (request.runtime === 'swarm') return (await import('./swarm/open.js')).openSwarm(request);
  if (request.provision) throw new UsageError('--provision needs a host. Name one with --host.');
  const { LocalRuntime } = await import('./local/runtime.js');
  return new LocalRuntime(request.progress);
}
