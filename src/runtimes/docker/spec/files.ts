// Pure: where a process's files go in its container, and whose they are.
import { posix } from 'node:path';
import type { Launch } from '../../../environment/runtime.js';
import { OWN_FOLDER } from '../../../stubs/references.js';

/** As in docker/Dockerfile. */
export const WORKER = { uid: 1000, folder: '/work', bundle: '/opt/stubctl/dist/bundle' };

/** A file, or with no content a folder. It is root's unless it says otherwise. */
export type Entry = { path: string; mode: number; uid?: number; gid?: number } & (
  | { text: string }
  | { localPath: string }
  | { folder: true }
  | { linkTo: string }
);

/** What a container depends on in its image. */
export interface ImageFacts {
  name: string;
  workingDir?: string;
}

const isWorker = ({ program }: Launch) => 'worker' in program;

/** A server keeps its image's, on which its command may rely. */
function workingFolder(launch: Launch, image: ImageFacts): string {
  return isWorker(launch) ? WORKER.folder : image.workingDir || '/';
}

export function dataFolder(launch: Launch, image: ImageFacts): string {
  return posix.resolve(workingFolder(launch, image), launch.data?.path ?? 'data');
}

function dataEntries(launch: Launch, image: ImageFacts, uid: number | undefined): Entry[] {
  const path = dataFolder(launch, image);
  if (uid !== undefined) return [{ path, folder: true, mode: 0o755, uid }];
  // Docker gives a volume the owner of the folder that it covers, and the image knows best who that is.
  return launch.data ? [] : [{ path, folder: true, mode: 0o777 }];
}

/** The image cannot know of these, so it cannot say whose they are. */
function ownFolders({ data, volumes = [] }: Launch): Entry[] {
  const paths = [...(data ? [data] : []), ...volumes].map(({ path }) => path);
  return paths
    .filter((path) => path.startsWith(`${OWN_FOLDER}/`))
    .map((path) => ({ path, folder: true, mode: 0o777 }));
}

export function entriesOf(launch: Launch, image: ImageFacts): Entry[] {
  const folder = workingFolder(launch, image);
  const uid = isWorker(launch) ? WORKER.uid : launch.data?.uid;
  // An image may start as root and then become any user, so without a known one all in the container may read.
  const access = uid === undefined ? { mode: 0o644 } : { mode: 0o600, uid };
  return [
    ...(isWorker(launch) ? [{ path: folder, folder: true as const, mode: 0o700, uid }] : []),
    ...dataEntries(launch, image, uid),
    ...ownFolders(launch),
    ...launch.files.map((file) => ({
      ...file,
      ...access,
      ...('executable' in file && file.executable && { mode: access.mode | 0o111 }),
      path: posix.resolve(folder, file.path),
    })),
  ];
}
