// Pure: how a container's files get from the export's folder into it.
import { posix } from 'node:path';
import type { Entry } from '../../runtimes/docker/spec/files.js';
import { OWN_FOLDER } from '../../stubs/references.js';
import type { Delivery } from '../inside/orders.js';
import { MODE, SECRETS } from '../target.js';
import type { Unit, Volume } from '../units.js';

export const GIVEN_FILES = `${SECRETS}/files`;

/** Where the preparing container has a volume. */
export const stagedAt = (volume: string) => `/volumes/${volume}`;

export type Mount =
  | { type: 'volume'; source: string; target: string }
  | { type: 'bind'; source: string; target: string; read_only: true };

export interface Mounting {
  mounts: Mount[];
  files: Entry[];
  /** Each with the name of its volume. */
  deliveries: [string, Delivery][];
}

const isWithin = (path: string, folder: string) => `${path}/`.startsWith(`${folder}/`);

/** A volume can cover these, because no image has anything there. */
function fileVolumes({ spec, entries }: Unit, service: string): Volume[] {
  const folders = Object.entries({ work: spec.WorkingDir, stubctl: OWN_FOLDER, secrets: '/run/secrets' });
  const holdsFile = (folder: string) =>
    entries.some((entry) => !('folder' in entry) && isWithin(entry.path, folder));
  return folders.flatMap(([name, path]) =>
    path && holdsFile(path) ? [{ name: `${service}.${name}-files`, path, shared: false }] : [],
  );
}

export function mountingOf(unit: Unit, service: string): Mounting {
  const volumes = [...fileVolumes(unit, service), ...unit.volumes];
  const deepestFirst = volumes.toSorted((a, b) => b.path.length - a.path.length);
  const mounts: Mount[] = volumes.map(({ name, path }) => ({ type: 'volume', source: name, target: path }));
  const mounting: Mounting = { mounts, files: [], deliveries: [] };
  for (const [index, entry] of unit.entries.entries()) {
    const { path, mode, uid } = entry;
    const volume = deepestFirst.find((candidate) => isWithin(path, candidate.path));
    const from =
      'folder' in entry ? undefined : `${service}/${index}-${posix.basename(path).replace(/[^\w.-]/g, '_')}`;
    if (volume) {
      const to = posix.join(stagedAt(volume.name), posix.relative(volume.path, path));
      mounting.deliveries.push([volume.name, { from, to, mode, uid }]);
    }
    if (from === undefined) continue;
    // A mounted file keeps the host's owner and mode, so then only the folder around it can keep others out.
    mounting.files.push({
      ...entry,
      path: `${GIVEN_FILES}/${from}`,
      mode: volume ? MODE.secret : mode | MODE.open,
    });
    if (!volume)
      mounts.push({ type: 'bind', source: `./${GIVEN_FILES}/${from}`, target: path, read_only: true });
  }
  return mounting;
}
