import { setTimeout as sleep } from 'node:timers/promises';
import { type Launch, NodeLostError, type ProcessId, type ProcessState } from '../../environment/runtime.js';
import { hasFile } from '../docker/engine/archive.js';
import type { Engine } from '../docker/engine/engine.js';
import { EngineError } from '../docker/engine/errors.js';
import { refusesLimit } from '../docker/open-files.js';
import { containerSpec } from '../docker/spec/container.js';
import { entriesOf, type ImageFacts } from '../docker/spec/files.js';
import { having, processIdOf } from '../docker/spec/names.js';
import {
  createService,
  findService,
  listServices,
  listTasks,
  removeSecrets,
  removeService,
  type Service,
  type Task,
  updateService,
} from './api.js';
import { removeLayers, sendSecrets, unload, withStage } from './cargo.js';
import { belongingTo, clearContainers, containersOf } from './containers.js';
import { type Nodes, recordIsOn } from './nodes.js';
import { MANAGER_LABEL, STARTED_LABEL, serviceName } from './spec/names.js';
import { processLabels, serviceSpec } from './spec/service.js';
import { hasEnded, refusalOf, stateOf } from './spec/state.js';

const POLL_MS = 100;
const START_TIMEOUT_MS = 60_000;
const UPDATE_ATTEMPTS = 5;

/** An environment's processes, as a service each. */
export class Services {
  private readonly manager: Engine;
  /** What this command created, to create it again with a lower limit of open files. */
  private readonly created = new Map<string, { launch: Launch; image: ImageFacts; openFiles?: number }>();

  constructor(
    private readonly nodes: Nodes,
    private readonly scope: string,
  ) {
    this.manager = nodes.manager.machine.engine;
  }

  create(launch: Launch, image: ImageFacts): Promise<void> {
    const { scope, manager } = this;
    const name = serviceName(scope, launch);
    const labels = processLabels(scope, launch);
    return this.nodes.on(launch.node, async ({ engine, openFileLimit }) => {
      const openFiles = await openFileLimit.highest();
      const container = containerSpec(scope, launch, image, openFiles);
      const { secrets, left } = await sendSecrets(manager, name, labels, entriesOf(launch, image));
      const imageId = await unload(engine, container, labels, left);
      const parts = { scope, manager: this.nodes.manager.id, launch, container, imageId, secrets };
      await createService(manager, serviceSpec(parts));
      this.created.set(name, { launch, image, openFiles });
    });
  }

  async start(id: ProcessId): Promise<void> {
    await this.scale(id, 1);
    const refusal = await this.untilStarted(id);
    if (refusal === undefined) return;
    const { openFileLimit, ports } = await this.nodes.reach(id.node);
    const error = new EngineError(refusal);
    const made = this.created.get(serviceName(this.scope, id));
    if (made?.openFiles === undefined || !refusesLimit(error)) throw await ports.explain(error);
    await openFileLimit.noteRefusal(made.openFiles);
    await this.remove(id);
    await this.create(made.launch, made.image);
    await this.start(id);
  }

  /** On a node that is out of reach, Swarm ends it when the node is back. */
  async stop(id: ProcessId): Promise<void> {
    await this.scale(id, 0);
    await this.nodes.attempt(id.node, ({ engine }) => clearContainers(engine, this.scope, id));
  }

  async remove(id: ProcessId): Promise<void> {
    const { scope, manager } = this;
    await removeService(manager, serviceName(scope, id));
    await this.nodes.attempt(id.node, async ({ engine }) => {
      await clearContainers(engine, scope, id);
      await removeLayers(engine, belongingTo(scope, id, 'stage'));
    });
    await removeSecrets(manager, belongingTo(scope, id, 'process'));
  }

  async states(): Promise<ProcessState[]> {
    const own = having({ environment: this.scope, part: 'process' });
    const [services, tasks] = await Promise.all([
      listServices(this.manager, own),
      listTasks(this.manager, own),
    ]);
    return Promise.all(services.map((service) => this.stateOf(service, tasks)));
  }

  /** Before its start a process has no container, so one with its volumes stands in. */
  hasFile(id: ProcessId, path: string): Promise<boolean> {
    const { scope } = this;
    return this.nodes.on(id.node, async ({ engine }) => {
      const [newest] = await containersOf(engine, scope, id);
      if (newest) return hasFile(engine, newest.Id, path);
      const made = this.created.get(serviceName(scope, id));
      if (!made) return false;
      const container = containerSpec(scope, made.launch, made.image);
      return withStage(engine, container, processLabels(scope, made.launch), (stage) =>
        hasFile(engine, stage, path),
      );
    });
  }

  /** Oldest first. */
  tasksOf(id: ProcessId): Promise<Task[]> {
    return listTasks(this.manager, belongingTo(this.scope, id, 'process'));
  }

  /** Throws if its node is lost. */
  async exists(id: ProcessId): Promise<boolean> {
    await this.nodes.reach(id.node);
    return (await findService(this.manager, serviceName(this.scope, id))) !== undefined;
  }

  private async stateOf(service: Service, tasks: Task[]): Promise<ProcessState> {
    const { Labels: labels } = service.Spec;
    if (labels[MANAGER_LABEL] !== this.nodes.manager.id) throw recordIsOn(labels[MANAGER_LABEL]);
    const id = processIdOf(labels);
    const own = tasks.filter(({ ServiceID }) => ServiceID === service.ID);
    const known = await this.nodes.attempt(id.node, async () => stateOf(service, own));
    return known instanceof NodeLostError
      ? { id, state: 'lost', reason: known.message, restarts: 0 }
      : { id, ...known };
  }

  private async scale(id: ProcessId, replicas: 0 | 1): Promise<void> {
    for (let attempt = 1; ; attempt++) {
      const service = await findService(this.manager, serviceName(this.scope, id));
      if (!service || service.Spec.Mode.Replicated?.Replicas === replicas) return;
      service.Spec.Mode = { Replicated: { Replicas: replicas } };
      service.Spec.Labels[STARTED_LABEL] = 'true';
      try {
        return await updateService(this.manager, service);
      } catch (error) {
        // Swarm itself writes to a service that is new.
        const raced = error instanceof EngineError && /out of sequence/.test(error.reason);
        if (!raced || attempt === UPDATE_ATTEMPTS) throw error;
      }
    }
  }

  /** Resolves to the engine's words if it would not start the container. */
  private async untilStarted(id: ProcessId): Promise<string | undefined> {
    for (const deadline = Date.now() + START_TIMEOUT_MS; ; await sleep(POLL_MS)) {
      const [task] = await this.tasksOf(id);
      if (task && hasEnded(task)) return refusalOf(task);
      if (task?.Status.State === 'running') return undefined;
      await this.nodes.reach(id.node);
      if (Date.now() > deadline)
        return (
          task?.Status.Err ??
          `Swarm left the task of "${id.stub}" ${task?.Status.State ?? 'unmade'} for a minute.`
        );
    }
  }
}
