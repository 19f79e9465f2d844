import type { Duplex, Readable } from 'node:stream';
import { EXIT } from '../../base/programs.js';
import { portsOf } from '../../environment/ports.js';
import type { EnvironmentRecord } from '../../environment/record.js';
import { replicasOf } from '../../environment/replicas.js';
import {
  type Groundwork,
  type Launch,
  type LaunchFile,
  type LogOptions,
  lacking,
  NodeLostError,
  type ProcessId,
  type ProcessState,
  type SharedFile,
  type Site,
  type Usage,
} from '../../environment/runtime.js';
import { listVolumes, removeContainers } from '../docker/engine/objects.js';
import { execIn } from '../docker/exec.js';
import type { Host } from '../docker/host.js';
import { DockerSite } from '../docker/site.js';
import { having } from '../docker/spec/names.js';
import { usageOf } from '../docker/usage.js';
import { Warden } from '../docker/warden.js';
import { removeSecrets } from './api.js';
import { removeLayers } from './cargo.js';
import { connectInside, runningContainer } from './containers.js';
import { NodeImages } from './images.js';
import { ProcessLog } from './logs.js';
import { ensureOverlay, removeOverlay } from './network.js';
import { type Nodes, recordIsOn } from './nodes.js';
import { Services } from './services.js';
import { scopeOf } from './spec/names.js';

/**
 * An environment as services, secrets and an overlay network. What belongs to one engine (the lock, the record and
 * each node's volumes) is kept there as the docker runtime keeps it.
 */
export class SwarmSite implements Site {
  private readonly scope: string;
  private readonly manager: Host;
  private readonly home: DockerSite;
  private readonly services: Services;
  private images: NodeImages;
  private warden?: Warden;
  /** As it was last read or written, to tell what is on which node. */
  private record?: EnvironmentRecord;

  constructor(
    private readonly nodes: Nodes,
    environment: string,
  ) {
    this.scope = scopeOf(environment);
    this.manager = nodes.manager.machine;
    this.home = new DockerSite(this.manager, this.scope);
    this.services = new Services(nodes, this.scope);
    this.images = new NodeImages(this.manager);
  }

  lock(signal?: AbortSignal): Promise<() => Promise<void>> {
    return this.home.lock(signal);
  }

  async load(): Promise<EnvironmentRecord | undefined> {
    this.record = await this.home.load();
    if (!this.record) await this.refuseRecordElsewhere();
    return this.record;
  }

  async save(record: EnvironmentRecord): Promise<void> {
    await this.home.save(record);
    this.record = record;
    await this.warden?.post(record.expiresAt);
  }

  /** Every node gets our own images. Only workers are spread, so the first alone gets those of others. */
  async prepare({ programs, subnet, baseImage }: Groundwork, signal?: AbortSignal): Promise<void> {
    const { nodes, scope, manager } = this;
    this.images = new NodeImages(manager, { baseImage, signal });
    const workers = programs.filter((program) => 'worker' in program);
    const supply = async (id: string | undefined, wanted: Groundwork['programs']) => {
      for (const program of wanted) await nodes.on(id, (machine) => this.images.for(machine, program));
    };
    const [first, ...others] = await nodes.usable();
    await supply(first?.id, programs);
    await Promise.all(others.map(({ id }) => supply(id, workers)));
    // A node that was away when this name was last removed still has that environment's data.
    if (!this.record) await nodes.onAll((machine) => this.storesOn(machine).removeData());
    await ensureOverlay(nodes, scope, subnet);
    this.warden = new Warden(manager.engine, scope, this.images.on(manager), 'swarm-warden');
  }

  async create(launch: Launch): Promise<void> {
    if (launch.savedData !== undefined) lacking('start from a saved state');
    const image = await this.nodes.on(launch.node, (machine) => this.images.for(machine, launch.program));
    await this.services.create(launch, image);
  }

  start(id: ProcessId): Promise<void> {
    return this.services.start(id);
  }

  stop(id: ProcessId): Promise<void> {
    return this.services.stop(id);
  }

  remove(id: ProcessId): Promise<void> {
    return this.services.remove(id);
  }

  processes(): Promise<ProcessState[]> {
    return this.services.states();
  }

  exec(id: ProcessId, command: string[]): Promise<number> {
    return this.nodes.on(id.node, async ({ engine }) => {
      const container = await runningContainer(engine, this.scope, id);
      return container ? execIn(engine, container, command) : EXIT.cannotRun;
    });
  }

  connect(id: ProcessId, port: number): Promise<Duplex> {
    return this.nodes.on(id.node, (machine) => connectInside(machine, this.scope, id, port));
  }

  async *logs(id: ProcessId, options: LogOptions): AsyncIterable<string> {
    const machine = await this.nodes.reach(id.node);
    try {
      yield* new ProcessLog(machine.engine, this.services, id).lines(options);
    } catch (error) {
      throw await this.nodes.explain(machine, error);
    }
  }

  async usage(id: ProcessId): Promise<Usage | undefined> {
    const usage = await this.nodes.attempt(id.node, async ({ engine }) => {
      const container = await runningContainer(engine, this.scope, id);
      return container ? usageOf(engine, container) : undefined;
    });
    return usage instanceof NodeLostError ? undefined : usage;
  }

  readData(id: ProcessId, path: string): Promise<Readable | undefined> {
    return this.nodes.on(id.node, (machine) => this.storesOn(machine).readData(id, path));
  }

  hasFile(id: ProcessId, path: string): Promise<boolean> {
    return this.services.hasFile(id, path);
  }

  tunnel(port: number): Promise<Duplex | undefined> {
    const stubs = Object.values(this.record?.stubs ?? {});
    const holder = stubs.find((stub) => !stub.stopped && portsOf(stub).includes(port));
    return this.nodes.on(holder?.node, ({ engine }) => engine.link.openPort(port));
  }

  async *readShared(volume: string): AsyncIterable<SharedFile> {
    yield* (await this.sharedStores()).readShared(volume);
  }

  async writeShared(volume: string, files: LaunchFile[]): Promise<void> {
    await (await this.sharedStores()).writeShared(volume, files);
  }

  /** With no stub, all of the environment's. */
  async removeData(stub?: string): Promise<void> {
    await this.home.confirmLock();
    const lost = await this.nodes.onAll((machine) => this.storesOn(machine).removeData(stub));
    const stubs = Object.entries(this.record?.stubs ?? {}).filter(([name]) => (stub ?? name) === name);
    const places = stubs.flatMap(([, one]) => [...replicasOf(one), ...(one.vacated ?? [])]);
    for (const [id, { message }] of lost) {
      // With no record, any node may have some.
      if (this.record && !places.some(({ node }) => node === id)) continue;
      this.manager.progress.note(
        `Data may be left on a node. ${message} Run "stubctl down --volumes" again when it is back.`,
      );
    }
  }

  async vacate(): Promise<void> {
    const { nodes, scope: environment, manager } = this;
    await this.home.confirmLock();
    this.warden = undefined;
    // What a killed command left, or a node has kept while it was away.
    await nodes.onAll(async ({ engine }) => {
      for (const part of ['warden', 'process', 'stage'] as const)
        await removeContainers(engine, having({ environment, part }));
      await removeLayers(engine, having({ environment, part: 'stage' }));
    });
    await removeSecrets(manager.engine, having({ environment }));
    await removeOverlay(nodes, environment);
  }

  async destroy(): Promise<void> {
    await this.removeData();
    await this.home.destroy();
  }

  /** A stopped environment has no service to name its manager, and `prepare` would take its data for leftovers. */
  private async refuseRecordElsewhere(): Promise<void> {
    const record = having({ environment: this.scope, part: 'record' });
    const ask = async (id: string) => {
      const found = await this.nodes.attempt(id, ({ engine }) => listVolumes(engine, record));
      if (!(found instanceof NodeLostError) && found.length > 0) throw recordIsOn(id);
    };
    await Promise.all((await this.nodes.otherManagers()).map(ask));
  }

  /** Shared volumes are on the first node, with the stubs that are not replicated. */
  private async sharedStores(): Promise<DockerSite> {
    const [first] = await this.nodes.usable();
    return this.storesOn(await this.nodes.reach(first?.id));
  }

  private storesOn(machine: Host): DockerSite {
    return machine === this.manager ? this.home : new DockerSite(machine, this.scope);
  }
}
