import type { Launch, ProcessId, ProcessState } from '../../environment/runtime.js';
import { putFiles } from './engine/archive.js';
import { unlessGone } from './engine/errors.js';
import { createContainer, listContainers, removeContainer, startContainer } from './engine/objects.js';
import type { Host } from './host.js';
import { refusesLimit } from './open-files.js';
import { restoreData } from './saved-data.js';
import { containerSpec } from './spec/container.js';
import { entriesOf, type ImageFacts } from './spec/files.js';
import { containerName, having, processIdOf } from './spec/names.js';

const STATES: Record<string, ProcessState['state']> = {
  created: 'created',
  running: 'running',
  paused: 'running',
  restarting: 'restarting',
};

/** An environment's stubs, as containers. */
export class Processes {
  /** What this command created, since a limit can change only by creating the container again. */
  private readonly created = new Map<string, { launch: Launch; image: ImageFacts; openFiles?: number }>();

  constructor(
    private readonly host: Host,
    private readonly environment: string,
  ) {}

  async create(launch: Launch, image: ImageFacts): Promise<void> {
    const { engine, openFileLimit } = this.host;
    const openFiles = await openFileLimit.highest();
    const spec = containerSpec(this.environment, launch, image, openFiles);
    await createContainer(engine, spec);
    if (launch.savedData !== undefined) await restoreData(engine, spec.name, launch.savedData);
    await putFiles(engine, spec.name, entriesOf(launch, image));
    this.created.set(spec.name, { launch, image, openFiles });
  }

  async start(id: ProcessId): Promise<void> {
    const { engine, openFileLimit, ports } = this.host;
    const name = containerName(this.environment, id);
    try {
      await startContainer(engine, name);
    } catch (error) {
      const made = this.created.get(name);
      if (made?.openFiles === undefined || !refusesLimit(error)) throw await ports.explain(error);
      await openFileLimit.noteRefusal(made.openFiles);
      await removeContainer(engine, name);
      await this.create(made.launch, made.image);
      await this.start(id);
    }
  }

  async states(): Promise<ProcessState[]> {
    const listed = await listContainers(
      this.host.engine,
      having({ environment: this.environment, part: 'process' }),
    );
    const states = await Promise.all(listed.map(({ Id }) => this.stateOf(Id)));
    return states.filter((state) => state !== undefined);
  }

  private async stateOf(container: string): Promise<ProcessState | undefined> {
    const details = await unlessGone(
      this.host.engine.call((docker) => docker.getContainer(container).inspect()),
    );
    if (!details) return undefined;
    const { State, RestartCount, Config, Name } = details;
    const state = STATES[State.Status] ?? 'exited';
    const exitCode = state === 'exited' || state === 'restarting' ? State.ExitCode : undefined;
    return {
      id: processIdOf(Config.Labels),
      state,
      restarts: RestartCount,
      exitCode,
      container: Name.slice(1),
    };
  }
}
