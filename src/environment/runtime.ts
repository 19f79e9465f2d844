import type { Duplex, Readable } from 'node:stream';
import { StubctlError, UsageError } from '../base/errors.js';
import type { ServerNeed } from '../stubs/needs.js';
import type { EnvironmentRecord, Role } from './record.js';

/** One process or container. While a stub is being replaced, its old and new instances both exist. */
export interface ProcessId {
  stub: string;
  role: Role;
  instance: string;
  /** Absent or 0 for the first, or only, one. Each replica has data of its own. */
  replica?: number;
  /** The id of its `Node`, in a runtime that has them. */
  node?: string;
}

/** One of the machines of a runtime that has several. */
export interface Node {
  id: string;
  /** The name by which users reach it. */
  host: string;
}

export interface PortBinding {
  /** On the host. */
  address: string;
  number: number;
  inside: number;
}

/** Readable by the process alone. A relative path is under its working folder. */
export type LaunchFile = { path: string } & ({ text: string } | { localPath: string; executable?: boolean });

/** `main.entry` of the bundle, or someone else's program. */
export type Program = { worker: { packages: string[] } } | ServerNeed['program'];

/** A process with nothing left to decide. */
export interface Launch extends ProcessId {
  program: Program;
  env: Record<string, string>;
  files: LaunchFile[];
  /** Storage for this stub and role, shared by all its instances. By default `data` in the working folder. */
  data?: ServerNeed['data'];
  volumes?: ServerNeed['volumes'];
  /** The path of what `Site.saveData` wrote, to start from. `files` win over it. */
  savedData?: string;
  stop?: ServerNeed['stop'];
  ports: PortBinding[];
  /** Other stubs reach it by the stub's name. */
  answersToName: boolean;
  /** Start it again whenever it ends. */
  restart: boolean;
  /** It is never a TLS client, so it needs no authorities to trust. */
  plainOnly?: boolean;
  resources?: { cpus?: number; memory?: number };
}

export interface ProcessState {
  id: ProcessId;
  /** `lost`: its node is down or out of reach, so nothing is known of it. */
  state: 'created' | 'running' | 'restarting' | 'exited' | 'lost';
  /** Why it is lost, or could not be started. */
  reason?: string;
  /** Times that it ended and was started again, since `start`. */
  restarts: number;
  /** Of the last time that it ended. */
  exitCode?: number;
  pid?: number;
  container?: string;
}

/** What a container has used since it started. */
export interface Usage {
  cpuSeconds: number;
  /** The share of the scheduler's periods in which its CPU limit held it back. */
  throttledShare: number;
  memoryBytes: number;
  memoryLimitBytes?: number;
}

export interface LogOptions {
  tail?: number;
  /** Go on, across restarts, until the signal aborts. */
  follow?: AbortSignal;
}

/** What an environment's processes share. */
export interface Groundwork {
  programs: Program[];
  subnet?: string;
  baseImage?: string;
}

/** Where things are, in a runtime whose processes see this machine's own files. */
export interface Folders {
  work(id: ProcessId): string;
  data(id: ProcessId): string;
  volume(id: ProcessId, name: string): string;
  shared(name: string): string;
}

/** A plain file of a shared volume, by its relative path. It must be read to its end before the next. */
export interface SharedFile {
  path: string;
  content: AsyncIterable<Buffer>;
}

/** For what a `Site` may lack: `site.saveData?.(id, path) ?? lacking('save a state')`. */
export function lacking(ability: string): never {
  throw new UsageError(`This runtime cannot ${ability}. Use --runtime docker or local.`);
}

export class PortBusyError extends StubctlError {}

/** What a `Site` throws, without a long wait, for a process whose node is down or out of reach. */
export class NodeLostError extends StubctlError {}

/** One environment's place in a runtime. It need not exist yet. Removing what is not there is no error. */
export interface Site {
  /** Waits for other writers. A lock whose holder died expires. Resolves to the function that releases it. */
  lock(signal?: AbortSignal): Promise<() => Promise<void>>;
  load(): Promise<EnvironmentRecord | undefined>;
  /** From then on the runtime stops the processes at `expiresAt`, with no CLI running. */
  save(record: EnvironmentRecord): Promise<void>;
  /** Makes the network and gets the images, or fails before anything that runs is touched. */
  prepare(groundwork: Groundwork, signal?: AbortSignal): Promise<void>;

  create(launch: Launch): Promise<void>;
  /** May throw a `PortBusyError`. */
  start(id: ProcessId): Promise<void>;
  /** Asks, then kills. It can be started again. */
  stop(id: ProcessId): Promise<void>;
  /** Stops it too. Its data stays. */
  remove(id: ProcessId): Promise<void>;
  /** Every process that was created and not removed, whether or not the record knows it. */
  processes(): Promise<ProcessState[]>;

  /** Runs a command beside the process, and gives its exit code. */
  exec(id: ProcessId, command: string[]): Promise<number>;
  /** A connection to a port that the process has bound to the host's loopback address. */
  connect(id: ProcessId, port: number): Promise<Duplex>;
  logs(id: ProcessId, options: LogOptions): AsyncIterable<string>;
  /** For a runtime that keeps such accounts. Undefined unless the process runs. */
  usage?(id: ProcessId): Promise<Usage | undefined>;
  /** A file from the process's data, by its relative path. Undefined if there is none. */
  readData(id: ProcessId, path: string): Promise<Readable | undefined>;
  /** Whether the process sees something at this path. It need not have started. */
  hasFile?(id: ProcessId, path: string): Promise<boolean>;
  /** A connection to any port on the host's loopback address. Undefined where there is no way to it. */
  tunnel?(port: number): Promise<Duplex | undefined>;
  /** Writes all that a stopped process has stored, but for shared volumes, to a new path on this machine. */
  saveData?(id: ProcessId, path: string): Promise<void>;
  /** A runtime has either `folders`, or `readShared` and `writeShared`. */
  readonly folders?: Folders;
  readShared?(volume: string): AsyncIterable<SharedFile>;
  /** Any user may then change them. The volume is made if need be. */
  writeShared?(volume: string, files: LaunchFile[]): Promise<void>;

  removeData(stub: string): Promise<void>;
  /** Frees what `prepare` made for this environment, once no process is left. */
  vacate(): Promise<void>;
  /** Removes the record and all data. Called under the lock, after `vacate`. */
  destroy(): Promise<void>;
}

/** What a plan may depend on. */
export interface RuntimeFacts {
  name: string;
  containers: boolean;
  /** The name by which users reach the machine, if it is not this one. */
  remoteHost?: string;
}

/** Where environments run. It knows processes, ports and files, and no kind by name. */
export interface Runtime extends RuntimeFacts {
  /** Several people use it, so owners are checked. */
  shared: boolean;
  environments(): Promise<EnvironmentRecord[]>;
  site(environment: string): Site;
  /** Those that can take a process now, the preferred first. Never empty. Absent where there is one machine. */
  nodes?(): Promise<Node[]>;
  /** Who listens on this port, in words for the user, as far as the runtime can see. Undefined if nobody does. */
  portHolder(address: string, port: number): Promise<string | undefined>;
  close(): Promise<void>;
}
