// Files cross between this machine and an environment's shared volumes through the engine, wherever that is.
import { posix } from 'node:path';
import type { LaunchFile, SharedFile } from '../../environment/runtime.js';
import { getEntries, putFiles } from './engine/archive.js';
import type { Engine } from './engine/engine.js';
import { MOUNT_POINT } from './images/empty.js';
import type { Entry } from './spec/files.js';
import { labelsOf, sharedVolumeName } from './spec/names.js';
import { openHandle } from './volumes.js';

function handleFor(engine: Engine, environment: string, name: string) {
  const volume = { Name: sharedVolumeName(environment, name), Labels: labelsOf(environment, 'data') };
  return openHandle(engine, environment, volume);
}

export async function* readShared(
  engine: Engine,
  environment: string,
  name: string,
): AsyncGenerator<SharedFile> {
  const handle = await handleFor(engine, environment, name);
  try {
    for await (const { header, content } of getEntries(engine, handle.name, MOUNT_POINT))
      if (header.type === 'file') yield { path: posix.relative(MOUNT_POINT, `/${header.name}`), content };
  } finally {
    await handle.close();
  }
}

function foldersAbove(path: string): string[] {
  return path === MOUNT_POINT ? [] : [...foldersAbove(posix.dirname(path)), posix.dirname(path)];
}

export async function writeShared(engine: Engine, environment: string, name: string, files: LaunchFile[]) {
  const placed = files.map((file) => ({ ...file, path: posix.join(MOUNT_POINT, file.path), mode: 0o666 }));
  const folders = new Set(placed.flatMap(({ path }) => foldersAbove(path)));
  const entries: Entry[] = [
    ...[...folders].map((path) => ({ path, folder: true as const, mode: 0o777 })),
    ...placed,
  ];
  const handle = await handleFor(engine, environment, name);
  try {
    await putFiles(engine, handle.name, entries);
  } finally {
    await handle.close();
  }
}
