import { archiveOf } from '../engine/archive.js';
import type { Engine } from '../engine/engine.js';
import { unlessGone } from '../engine/errors.js';
import { runJob } from './job.js';

export const EMPTY_REPOSITORY = 'stubctl-empty';
export const EMPTY_IMAGE = `${EMPTY_REPOSITORY}:1`;
/** Its one folder. */
export const MOUNT_POINT = '/volume';

/** Makes sure of the image for containers that never run, and gives its tags. It needs no registry. */
export async function ensureEmptyImage(engine: Engine): Promise<string[]> {
  const found = await unlessGone(engine.call((docker) => docker.getImage(EMPTY_IMAGE).inspect()));
  if (found) return found.RepoTags;
  const { archive } = await archiveOf([{ path: MOUNT_POINT, folder: true, mode: 0o700 }]);
  await runJob(engine, { begin: (docker) => docker.importImage(archive, { repo: EMPTY_IMAGE }) });
  return [EMPTY_IMAGE];
}
