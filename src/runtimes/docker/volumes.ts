// The engine reaches a volume's files only through a container, though that need never run.
import { randomBytes } from 'node:crypto';
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { getFiles } from './engine/archive.js';
import type { Engine } from './engine/engine.js';
import { unlessGone } from './engine/errors.js';
import { createContainer, removeContainer, type VolumeInfo } from './engine/objects.js';
import { EMPTY_IMAGE, ensureEmptyImage, MOUNT_POINT } from './images/empty.js';
import { volumeMount } from './spec/container.js';
import { type Labels, labelsOf, nameOf } from './spec/names.js';

type Volume = Pick<VolumeInfo, 'Name' | 'Labels'>;

export async function createHandle(
  engine: Engine,
  name: string,
  labels: Labels,
  volume: Volume,
): Promise<void> {
  await ensureEmptyImage(engine);
  await createContainer(engine, {
    name,
    Image: EMPTY_IMAGE,
    Cmd: ['never-started'],
    Labels: labels,
    HostConfig: { NetworkMode: 'none', Mounts: [volumeMount(volume.Name, MOUNT_POINT, volume.Labels)] },
  });
}

/** A container for one reading or writing. */
export async function openHandle(engine: Engine, environment: string, volume: Volume) {
  const name = nameOf(environment, `reader-${randomBytes(4).toString('hex')}`);
  await createHandle(engine, name, labelsOf(environment, 'reader'), volume);
  return { name, close: () => removeContainer(engine, name) };
}

/** As `getFiles`, through a container that lasts as long as the reading. */
export async function* filesInVolume(engine: Engine, environment: string, volume: Volume, path = '.') {
  const reader = await openHandle(engine, environment, volume);
  try {
    yield* getFiles(engine, reader.name, posix.join(MOUNT_POINT, path));
  } finally {
    await reader.close();
  }
}

export async function readFromVolume(
  engine: Engine,
  environment: string,
  volume: Volume,
  path: string,
): Promise<Readable | undefined> {
  const files = filesInVolume(engine, environment, volume, path);
  const first = await unlessGone(files.next());
  if (!first || first.done) return undefined;
  async function* content(file: AsyncIterable<Buffer>) {
    try {
      yield* file;
    } finally {
      await files.return();
    }
  }
  return Readable.from(content(first.value), { objectMode: false });
}
