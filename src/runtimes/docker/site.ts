import type { Duplex, Readable } from 'node:stream';
import type { EnvironmentRecord } from '../../environment/record.js';
import type {
  Groundwork,
  Launch,
  LaunchFile,
  LogOptions,
  ProcessId,
  ProcessState,
  SharedFile,
  Site,
  Usage,
} from '../../environment/runtime.js';
import { hasFile } from './engine/archive.js';
import type { Engine } from './engine/engine.js';
import {
  listVolumes,
  removeContainer,
  removeContainers,
  removeVolumes,
  stopContainer,
  stopInsistently,
} from './engine/objects.js';
import { execIn } from './exec.js';
import type { Host } from './host.js';
import { Images } from './images/images.js';
import { HostLock } from './lock.js';
import { readLog } from './logs.js';
import { ensureNetwork, removeNetwork } from './network.js';
import { Processes } from './processes.js';
import { RecordStore } from './record-store.js';
import { saveData } from './saved-data.js';
import { readShared, writeShared } from './shared-volumes.js';
import { containerName, having, volumeName } from './spec/names.js';
import { usageOf } from './usage.js';
import { readFromVolume } from './volumes.js';
import { Warden } from './warden.js';

/** An environment as a network, volumes and containers, all found by their labels. */
export class DockerSite implements Site {
  private readonly engine: Engine;
  private readonly store: RecordStore;
  private readonly containers: Processes;
  private images: Images;
  private held?: HostLock;
  /** From `prepare` to `vacate`. Nothing else changes an expiry, or starts what a warden would have to stop. */
  private warden?: Warden;

  constructor(
    private readonly host: Host,
    private readonly environment: string,
  ) {
    this.engine = host.engine;
    this.store = new RecordStore(host.engine, environment);
    this.containers = new Processes(host, environment);
    this.images = new Images(host.engine, { progress: host.progress });
  }

  async lock(signal?: AbortSignal): Promise<() => Promise<void>> {
    const lock = new HostLock(this.engine, this.environment);
    await lock.acquire(this.host.progress, signal);
    this.held = lock;
    return () => {
      this.held = undefined;
      return lock.release();
    };
  }

  /** To be called before a change. It throws if this command has lost the lock. */
  async confirmLock(): Promise<void> {
    await this.held?.confirm();
  }

  load(): Promise<EnvironmentRecord | undefined> {
    return this.store.load();
  }

  async save(record: EnvironmentRecord): Promise<void> {
    await this.confirmLock();
    await this.store.save(record);
    await this.warden?.post(record.expiresAt);
  }

  async prepare({ programs, subnet, baseImage }: Groundwork, signal?: AbortSignal): Promise<void> {
    this.images = new Images(this.engine, { progress: this.host.progress, baseImage, signal });
    for (const program of programs) await this.images.for(program);
    await ensureNetwork(this.engine, this.environment, subnet);
    this.warden = new Warden(this.engine, this.environment, this.images);
  }

  async create(launch: Launch): Promise<void> {
    await this.containers.create(launch, await this.images.for(launch.program));
  }

  start(id: ProcessId): Promise<void> {
    return this.containers.start(id);
  }

  stop(id: ProcessId): Promise<void> {
    // Someone else's program may take a second signal as an order to end at once.
    return (id.role === 'worker' ? stopInsistently : stopContainer)(this.engine, this.nameOf(id));
  }

  async remove(id: ProcessId): Promise<void> {
    await this.stop(id);
    await removeContainer(this.engine, this.nameOf(id));
  }

  processes(): Promise<ProcessState[]> {
    return this.containers.states();
  }

  exec(id: ProcessId, command: string[]): Promise<number> {
    return execIn(this.engine, this.nameOf(id), command);
  }

  async connect(id: ProcessId, port: number): Promise<Duplex> {
    return (await this.engine.link.openPort(port)) ?? this.host.relays.open(this.nameOf(id), port);
  }

  logs(id: ProcessId, options: LogOptions): AsyncIterable<string> {
    return readLog(this.engine, this.nameOf(id), options);
  }

  usage(id: ProcessId): Promise<Usage | undefined> {
    return usageOf(this.engine, this.nameOf(id));
  }

  async readData(id: ProcessId, path: string): Promise<Readable | undefined> {
    const { engine, environment } = this;
    const volumes = await listVolumes(engine, having({ environment, part: 'data', stub: id.stub }));
    const volume = volumes.find(({ Name }) => Name === volumeName(environment, id));
    return volume && readFromVolume(engine, environment, volume, path);
  }

  hasFile(id: ProcessId, path: string): Promise<boolean> {
    return hasFile(this.engine, this.nameOf(id), path);
  }

  tunnel(port: number): Promise<Duplex | undefined> {
    return this.engine.link.openPort(port);
  }

  saveData(id: ProcessId, path: string): Promise<void> {
    return saveData(this.host, this.environment, id, path);
  }

  readShared(volume: string): AsyncIterable<SharedFile> {
    return readShared(this.engine, this.environment, volume);
  }

  writeShared(volume: string, files: LaunchFile[]): Promise<void> {
    return writeShared(this.engine, this.environment, volume, files);
  }

  /** With no stub, all of the environment's. */
  async removeData(stub?: string): Promise<void> {
    const { engine, environment } = this;
    await this.confirmLock();
    const release = () => removeContainers(engine, having({ environment, part: 'reader' }));
    await removeVolumes(engine, having({ environment, part: 'data', stub }), release);
  }

  async vacate(): Promise<void> {
    const { engine, environment } = this;
    await this.confirmLock();
    this.warden = undefined;
    await Promise.all([
      removeContainers(engine, having({ environment, part: 'warden' })),
      removeNetwork(engine, environment),
    ]);
  }

  /** The record goes last, so that a removal that is cut short still shows in `status --all`. */
  async destroy(): Promise<void> {
    await this.removeData();
    await this.store.remove();
  }

  private nameOf(id: ProcessId): string {
    return containerName(this.environment, id);
  }
}
