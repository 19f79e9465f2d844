import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdir, open, readdir, readFile, rm } from 'node:fs/promises';
import { connect } from 'node:net';
import { join } from 'node:path';
import type { Duplex, Readable } from 'node:stream';
import { hasCode, StubctlError, unlessMissing } from '../../base/errors.js';
import { writeAtomically } from '../../base/files.js';
import { isMissingCommand } from '../../base/programs.js';
import type { Progress } from '../../base/progress.js';
import { LOOPBACK } from '../../environment/addresses.js';
import { type EnvironmentRecord, parseRecord } from '../../environment/record.js';
import type {
  Groundwork,
  Launch,
  LogOptions,
  ProcessId,
  ProcessState,
  Site,
} from '../../environment/runtime.js';
import { LocalFolders } from './folders.js';
import { processFolderName, processIdOf, RECORD_FILE } from './layout.js';
import { lockFolder } from './lock.js';
import { readLog } from './log-reader.js';
import { LocalProcess } from './process.js';

const removeTree = (path: string) => rm(path, { recursive: true, force: true, maxRetries: 3 });

/** An environment as a folder: its record, `processes/` and `data/`. */
export class LocalSite implements Site {
  readonly folders: LocalFolders;

  constructor(
    private readonly folder: string,
    private readonly progress: Progress,
  ) {
    this.folders = new LocalFolders(folder);
  }

  lock(signal?: AbortSignal): Promise<() => Promise<void>> {
    return lockFolder(this.folder, this.progress, signal);
  }

  async load(): Promise<EnvironmentRecord | undefined> {
    const path = join(this.folder, RECORD_FILE);
    const text = await unlessMissing(readFile(path, 'utf8'));
    return text === undefined ? undefined : parseRecord(text, path);
  }

  async save(record: EnvironmentRecord): Promise<void> {
    await mkdir(this.folder, { recursive: true, mode: 0o700 });
    await writeAtomically(join(this.folder, RECORD_FILE), JSON.stringify(record, null, 2));
  }

  async prepare({ programs }: Groundwork): Promise<void> {
    for (const program of programs) {
      if ('image' in program) throw new StubctlError(`The image ${program.image} needs --runtime docker.`);
      if (!('command' in program)) continue;
      const [name = ''] = program.command;
      if (isMissingCommand(name))
        throw new StubctlError(`"${name}" is not on the PATH. ${program.missingHint ?? 'Install it.'}`);
    }
  }

  async create(launch: Launch): Promise<void> {
    await this.folders.provide(launch);
    await this.process(launch).create(launch, this.folders.data(launch));
  }

  start(id: ProcessId): Promise<void> {
    return this.process(id).start();
  }

  stop(id: ProcessId): Promise<void> {
    return this.process(id).stop();
  }

  remove(id: ProcessId): Promise<void> {
    return this.process(id).remove();
  }

  async processes(): Promise<ProcessState[]> {
    const names = (await unlessMissing(readdir(join(this.folder, 'processes')))) ?? [];
    const ids = names.flatMap((name) => processIdOf(name) ?? []);
    return Promise.all(ids.map(async (id) => ({ id, ...(await this.process(id).state()) })));
  }

  async exec(id: ProcessId, [program = '', ...args]: string[]): Promise<number> {
    const [code] = await once(
      spawn(program, args, { cwd: this.process(id).workFolder, stdio: 'ignore', windowsHide: true }),
      'exit',
    );
    return code ?? 1;
  }

  async connect(_id: ProcessId, port: number): Promise<Duplex> {
    const socket = connect(port, LOOPBACK);
    await once(socket, 'connect');
    return socket;
  }

  logs(id: ProcessId, options: LogOptions): AsyncIterable<string> {
    return readLog(this.process(id).logFile, options);
  }

  async readData(id: ProcessId, path: string): Promise<Readable | undefined> {
    try {
      return (await open(join(this.folders.data(id), path))).createReadStream();
    } catch (error) {
      if (hasCode(error, 'ENOENT', 'ENOTDIR')) return undefined;
      throw error;
    }
  }

  hasFile(id: ProcessId, path: string): Promise<boolean> {
    return this.process(id).hasFile(path);
  }

  saveData(id: ProcessId, path: string): Promise<void> {
    return this.folders.save(id, path);
  }

  async removeData(stub: string): Promise<void> {
    const data = join(this.folder, 'data');
    const names = (await unlessMissing(readdir(data))) ?? [];
    for (const name of names) if (name.startsWith(`${stub}.`)) await removeTree(join(data, name));
  }

  vacate(): Promise<void> {
    // Processes share nothing here that would need freeing.
    return Promise.resolve();
  }

  destroy(): Promise<void> {
    return removeTree(this.folder);
  }

  private process(id: ProcessId): LocalProcess {
    return new LocalProcess(join(this.folder, 'processes', processFolderName(id)));
  }
}
