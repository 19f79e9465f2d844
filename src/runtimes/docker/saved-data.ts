// What a container has stored, as one tar archive of paths from its root: its volumes, and what it wrote elsewhere.
import { createReadStream, createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { posix } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { type Pack, pack } from 'tar-stream';
import type { ProcessId } from '../../environment/runtime.js';
import { getEntries, putArchive } from './engine/archive.js';
import type { Engine } from './engine/engine.js';
import type { Host } from './host.js';
import { containerName, isSharedVolume } from './spec/names.js';

const CHANGE = { modified: 0, added: 1, deleted: 2 };
/** The engine's own: it puts them in every container. */
const NOT_STORED = /^\/(dev|proc|sys)(\/|$)|^\/(usr\/)?sbin\/docker-init$/;
const DELETIONS_NAMED = 3;

export interface Change {
  Path: string;
  Kind: number;
}

/** `whole` takes all that is below the path too. */
interface Pick {
  path: string;
  whole: boolean;
}

const isWithin = (path: string, folder: string) => path === folder || path.startsWith(`${folder}/`);

/** Pure. The engine lists every changed path with all its parents, and an added folder with all that it holds. */
export function picksOf(changes: Change[], mountPoints: string[]): Pick[] {
  const parents = new Set(changes.map(({ Path }) => posix.dirname(Path)));
  const holdsMount = (path: string) => mountPoints.some((point) => isWithin(point, path));
  const wholes = new Set(
    changes.filter(({ Path, Kind }) => Kind === CHANGE.added && !holdsMount(Path)).map(({ Path }) => Path),
  );
  return changes.flatMap(({ Path: path, Kind }) => {
    const isCovered = wholes.has(posix.dirname(path)) || mountPoints.some((point) => isWithin(path, point));
    const isJustAParent = Kind === CHANGE.modified && parents.has(path);
    if (Kind === CHANGE.deleted || isCovered || isJustAParent || NOT_STORED.test(path)) return [];
    return [{ path, whole: wholes.has(path) }];
  });
}

async function copyInto(tar: Pack, engine: Engine, container: string, { path, whole }: Pick): Promise<void> {
  const fromRoot = (name: string) => posix.join(posix.dirname(path), name).slice(1);
  for await (const { header, content } of getEntries(engine, container, path)) {
    const linkname = header.type === 'link' ? fromRoot(header.linkname ?? '') : header.linkname;
    const moved = { ...header, name: fromRoot(header.name), linkname, pax: undefined };
    if (header.type === 'file') await pipeline(Readable.from(content), tar.entry(moved) as never);
    else tar.entry(moved, '');
    if (!whole) return;
  }
}

function warnOfDeletions({ progress }: Host, stub: string, changes: Change[]): void {
  const deleted = changes.filter(({ Kind }) => Kind === CHANGE.deleted).map(({ Path }) => Path);
  if (deleted.length === 0) return;
  const more = deleted.length > DELETIONS_NAMED ? ` and ${deleted.length - DELETIONS_NAMED} more` : '';
  progress.note(
    `"${stub}" deleted ${deleted.slice(0, DELETIONS_NAMED).join(', ')}${more} of its image. ` +
      'A copy of this state has them again, unless their folder is among its "volumes".',
  );
}

export async function saveData(host: Host, environment: string, id: ProcessId, path: string): Promise<void> {
  const { engine } = host;
  const container = containerName(environment, id);
  const { Mounts } = await engine.call((docker) => docker.getContainer(container).inspect());
  const listChanges = (): Promise<Change[] | null> =>
    engine.call((docker) => docker.getContainer(container).changes());
  // A worker of ours stores nothing outside its data.
  const changes = (id.role === 'server' ? await listChanges() : null) ?? [];
  warnOfDeletions(host, id.stub, changes);
  const volumes = Mounts.filter(({ Name }) => Name !== undefined && !isSharedVolume(environment, Name));
  const mountPoints = Mounts.map(({ Destination }) => Destination);
  const picks = [
    ...picksOf(changes, mountPoints),
    ...volumes.map(({ Destination }) => ({ path: Destination, whole: true })),
  ];
  const tar = pack();
  const fill = async () => {
    for (const pick of picks) await copyInto(tar, engine, container, pick);
    tar.finalize();
  };
  fill().catch((error) => tar.destroy(error));
  await pipeline(Readable.from(tar), createWriteStream(path, { mode: 0o600 }));
}

export async function restoreData(engine: Engine, container: string, path: string): Promise<void> {
  await putArchive(engine, container, createReadStream(path), (await stat(path)).size);
}
