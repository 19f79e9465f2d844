import { mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { copyTree } from '../../base/files.js';
import type { Folders, Launch, ProcessId } from '../../environment/runtime.js';
import { dataFolderName, FILES, processFolderName } from './layout.js';

const PRIVATE = { recursive: true, mode: 0o700 };
/** In saved data, beside `volume-NAME`. */
const SAVED_DATA = 'data';
const VOLUME = 'volume-';

/** Where an environment's processes keep things. */
export class LocalFolders implements Folders {
  constructor(private readonly root: string) {}

  work(id: ProcessId): string {
    return join(this.root, 'processes', processFolderName(id), FILES.work);
  }

  data(id: ProcessId): string {
    return join(this.root, 'data', dataFolderName(id));
  }

  volume(id: ProcessId, name: string): string {
    return `${this.data(id)}.${VOLUME}${name}`;
  }

  shared(name: string): string {
    return join(this.root, 'shared', name);
  }

  /** Makes a launch's volumes, with its saved data in them. */
  async provide(launch: Launch): Promise<void> {
    const { volumes = [], savedData } = launch;
    for (const { name, shared } of volumes)
      await mkdir(shared ? this.shared(name) : this.volume(launch, name), PRIVATE);
    if (savedData === undefined) return;
    await mkdir(this.data(launch), PRIVATE);
    for (const part of await readdir(savedData)) {
      const target = part === SAVED_DATA ? this.data(launch) : this.volume(launch, part.slice(VOLUME.length));
      await copyTree(join(savedData, part), target);
    }
  }

  async save(id: ProcessId, path: string): Promise<void> {
    await mkdir(path, PRIVATE);
    await copyTree(this.data(id), join(path, SAVED_DATA));
    const prefix = `${dataFolderName(id)}.${VOLUME}`;
    const names = (await readdir(join(this.root, 'data'))).filter((name) => name.startsWith(prefix));
    for (const name of names.map((folder) => folder.slice(prefix.length)))
      await copyTree(this.volume(id, name), join(path, VOLUME + name));
  }
}
