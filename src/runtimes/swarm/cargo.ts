// How a process's files reach its node: as secrets, or, where Swarm would refuse them, in an image of its own there.
import { randomBytes } from 'node:crypto';
import { readFile, stat } from 'node:fs/promises';
import { putFiles } from '../docker/engine/archive.js';
import type { Engine } from '../docker/engine/engine.js';
import { createContainer, despiteConflicts, removeContainer } from '../docker/engine/objects.js';
import type { ContainerSpec } from '../docker/spec/container.js';
import type { Entry } from '../docker/spec/files.js';
import { LABEL, type Labels } from '../docker/spec/names.js';
import { createSecret } from './api.js';
import type { SecretMount } from './spec/service.js';

/** Swarm takes neither an empty secret nor one of this size. */
const SECRET_BYTES_BELOW = 500 * 1024;
/** Every manager holds every secret in memory. */
const MOST_SECRETS = 32;

async function asSecret(entry: Entry): Promise<Buffer | undefined> {
  const fits = (bytes: number) => bytes > 0 && bytes < SECRET_BYTES_BELOW;
  if ('text' in entry) return fits(Buffer.byteLength(entry.text)) ? Buffer.from(entry.text) : undefined;
  if ('localPath' in entry && fits((await stat(entry.localPath)).size)) return readFile(entry.localPath);
  return undefined;
}

/** Makes a secret of each file that can be one, and gives the entries that are left. */
export async function sendSecrets(manager: Engine, service: string, labels: Labels, entries: Entry[]) {
  const secrets: SecretMount[] = [];
  const left: Entry[] = [];
  // Text first, since that is where credentials are.
  for (const entry of entries.toSorted((a, b) => Number('localPath' in a) - Number('localPath' in b))) {
    const content = secrets.length < MOST_SECRETS ? await asSecret(entry) : undefined;
    if (!content) {
      left.push(entry);
      continue;
    }
    const { path, mode, uid = 0, gid = 0 } = entry;
    const name = `${service}.${secrets.length}`;
    const file = { Name: path, UID: String(uid), GID: String(gid), Mode: mode };
    secrets.push({
      SecretID: await createSecret(manager, name, labels, content),
      SecretName: name,
      File: file,
    });
  }
  return { secrets, left };
}

/** Lends a container that never runs, with a process's image and volumes. */
export async function withStage<T>(
  node: Engine,
  { name: base, Image, Cmd, Entrypoint, HostConfig }: ContainerSpec,
  labels: Labels,
  work: (stage: string) => Promise<T>,
): Promise<T> {
  const name = `${base}.stage-${randomBytes(2).toString('hex')}`;
  const staging = { NetworkMode: 'none', Mounts: HostConfig?.Mounts };
  const own = { ...labels, [LABEL.part]: 'stage' };
  await createContainer(node, { name, Image, Cmd, Entrypoint, Labels: own, HostConfig: staging });
  try {
    return await work(name);
  } finally {
    await removeContainer(node, name);
  }
}

/** Puts entries in place, which also gives the volumes their owner. Resolves to the id of the image to run. */
export function unload(
  node: Engine,
  container: ContainerSpec,
  labels: Labels,
  entries: Entry[],
): Promise<string> {
  return withStage(node, container, labels, async (stage) => {
    await putFiles(node, stage, entries);
    const needsLayer = entries.some((entry) => !('folder' in entry));
    const { Id } = await node.call((docker) =>
      needsLayer ? docker.getContainer(stage).commit() : docker.getImage(container.Image ?? '').inspect(),
    );
    return Id;
  });
}

/** The images that `unload` made. A container that Swarm is just doing away with may hold one for a moment. */
export async function removeLayers(node: Engine, filters: { filters: string }): Promise<void> {
  const images = await node.call((docker) => docker.listImages(filters));
  const remove = (id: string) => node.call((docker) => docker.getImage(id).remove({ noprune: true }));
  await Promise.all(images.map(({ Id }) => despiteConflicts(() => remove(Id))));
}
