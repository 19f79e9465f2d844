// The engine's containers and volumes, with its quirks taken off. Removing what is not there is no error.
import { setTimeout as sleep } from 'node:timers/promises';
import type { ContainerCreateOptions, ContainerInfo, VolumeInspectInfo } from 'dockerode';
import type { ContainerSpec } from '../spec/container.js';
import type { Engine } from './engine.js';
import { CONFLICT, hasStatus, NOT_FOUND, NOT_MODIFIED, tolerating, unlessGone } from './errors.js';

type Filters = { filters: string };

const RETRY = { attempts: 100, everyMs: 100 };
const ASK_AGAIN_MS = 1000;

/** A conflict here means that someone else is just removing or reading the thing. */
export async function despiteConflicts(attempt: () => Promise<unknown>): Promise<void> {
  for (let left = RETRY.attempts; ; left--) {
    try {
      return void (await unlessGone(attempt()));
    } catch (error) {
      if (!hasStatus(error, CONFLICT) || left === 0) throw error;
      await sleep(RETRY.everyMs);
    }
  }
}

export async function createContainer(engine: Engine, { name, ...body }: ContainerSpec): Promise<void> {
  // Given plain options, dockerode copies them all into the URL, secrets included.
  await engine.call((docker) =>
    docker.createContainer({ _query: { name }, _body: body } as ContainerCreateOptions),
  );
}

export function listContainers(engine: Engine, filters: Filters): Promise<ContainerInfo[]> {
  return engine.call((docker) => docker.listContainers({ all: true, ...filters }));
}

export const listedName = ({ Names, Id }: ContainerInfo) => Names[0]?.slice(1) ?? Id;

export async function startContainer(engine: Engine, name: string): Promise<void> {
  await tolerating(
    [NOT_MODIFIED],
    engine.call((docker) => docker.getContainer(name).start()),
  );
}

export async function stopContainer(engine: Engine, name: string): Promise<void> {
  await tolerating(
    [NOT_MODIFIED, NOT_FOUND],
    engine.call((docker) => docker.getContainer(name).stop()),
  );
}

/** A container's first process ignores a signal until it has set a handler, so one that is still starting is asked again. */
export async function stopInsistently(engine: Engine, name: string): Promise<void> {
  const stopping = stopContainer(engine, name);
  const ended = Promise.allSettled([stopping]);
  while (!(await Promise.race([ended, sleep(ASK_AGAIN_MS, false, { ref: false })]))) {
    // It may have ended just now. Any other failure is the stop's to report.
    await Promise.allSettled([
      engine.call((docker) => docker.getContainer(name).kill({ signal: 'SIGTERM' })),
    ]);
  }
  await stopping;
}

/** Kills it. The unnamed volumes that its image declares go with it. */
export function removeContainer(engine: Engine, name: string): Promise<void> {
  return despiteConflicts(() =>
    engine.call((docker) => docker.getContainer(name).remove({ force: true, v: true })),
  );
}

export async function removeContainers(engine: Engine, filters: Filters): Promise<void> {
  await Promise.all((await listContainers(engine, filters)).map(({ Id }) => removeContainer(engine, Id)));
}

export type VolumeInfo = VolumeInspectInfo & { CreatedAt?: string };

export async function listVolumes(engine: Engine, filters: Filters): Promise<VolumeInfo[]> {
  return (await engine.call((docker) => docker.listVolumes(filters))).Volumes ?? [];
}

export function removeVolume(engine: Engine, name: string): Promise<unknown> {
  return engine.call((docker) => docker.getVolume(name).remove());
}

/** `release` removes the containers of ours that may hold them. */
export async function removeVolumes(
  engine: Engine,
  filters: Filters,
  release: () => Promise<void>,
): Promise<void> {
  await despiteConflicts(async () => {
    await release();
    const volumes = await listVolumes(engine, filters);
    await Promise.all(volumes.map(({ Name }) => unlessGone(removeVolume(engine, Name))));
  });
}
