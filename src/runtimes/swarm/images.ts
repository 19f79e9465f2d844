import { Readable } from 'node:stream';
import { StubctlError } from '../../base/errors.js';
import type { Program } from '../../environment/runtime.js';
import type { Engine } from '../docker/engine/engine.js';
import { unlessGone } from '../docker/engine/errors.js';
import type { Host } from '../docker/host.js';
import { Images } from '../docker/images/images.js';
import { runJob } from '../docker/images/job.js';
import type { ImageFacts } from '../docker/spec/files.js';

/** Through this machine, so that the two engines need no registry and no login to each other. */
async function copyImage(name: string, from: Engine, to: Engine, signal?: AbortSignal): Promise<void> {
  const saved = await from.call((docker) => docker.getImage(name).get());
  const archive = Readable.from(from.read(saved), { objectMode: false, signal });
  const broken = new Promise<never>((_, reject) => archive.on('error', reject));
  await Promise.race([runJob(to, { begin: (docker) => docker.loadImage(archive) }), broken]);
}

/** The images of one `up`, on each node. A node builds ours itself, and gets others from a registry or the manager. */
export class NodeImages {
  private readonly byNode = new Map<Host, Images>();

  constructor(
    private readonly manager: Host,
    private readonly options: { baseImage?: string; signal?: AbortSignal } = {},
  ) {}

  on(machine: Host): Images {
    const obtain = (name: string, pull: () => Promise<void>) => this.obtain(machine, name, pull);
    const images =
      this.byNode.get(machine) ??
      new Images(machine.engine, { ...this.options, progress: machine.progress, obtain });
    this.byNode.set(machine, images);
    return images;
  }

  for(machine: Host, program: Program): Promise<ImageFacts> {
    return this.on(machine).for(program);
  }

  private async obtain({ engine, progress }: Host, name: string, pull: () => Promise<void>): Promise<void> {
    const source = this.manager.engine;
    const known = await unlessGone(source.call((docker) => docker.getImage(name).inspect()));
    // One with no digest was made on the manager, and a registry's of that name would be someone else's.
    if (!known || known.RepoDigests?.length) {
      try {
        return await pull();
      } catch (error) {
        if (!known || !(error instanceof StubctlError)) throw error;
      }
    }
    progress.working(`Copying ${name} to ${engine.link.label}`);
    await copyImage(name, source, engine, this.options.signal);
  }
}
