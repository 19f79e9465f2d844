import type { ImageInspectInfo } from 'dockerode';
import { UsageError } from '../../../base/errors.js';
import type { Progress } from '../../../base/progress.js';
import type { Program } from '../../../environment/runtime.js';
import type { Engine } from '../engine/engine.js';
import { unlessGone } from '../engine/errors.js';
import type { ImageFacts } from '../spec/files.js';
import { userRecipe } from '../spec/user-image.js';
import { DEFAULT_BASE_IMAGE, packagesRecipe, type Recipe, workerRecipe } from '../spec/worker-image.js';
import { build } from './build.js';
import { pull } from './pull.js';

const BASE_HINT =
  'The worker image is built on it. "baseImage" or STUBCTL_BASE_IMAGE names another that has Node.js 20 or later.';

const underWay = new WeakMap<Engine, Map<string, Promise<void>>>();

/** Environments that start at once share one pull or build of an image. */
function makeOnce(engine: Engine, name: string, make: () => Promise<void>): Promise<void> {
  const jobs = underWay.get(engine) ?? new Map<string, Promise<void>>();
  const job = jobs.get(name) ?? make().finally(() => jobs.delete(name));
  underWay.set(engine, jobs.set(name, job));
  return job;
}

export interface ImageOptions {
  progress: Progress;
  baseImage?: string;
  signal?: AbortSignal;
  /** Gets an image that the host lacks, with `pull` or in another way. */
  obtain?(name: string, pull: () => Promise<void>): Promise<void>;
}

/** The images of one `up`. Each is pulled or built only if the host lacks it. */
export class Images {
  private readonly known = new Map<string, Promise<ImageFacts>>();
  private readonly baseImage: string;

  constructor(
    private readonly engine: Engine,
    private readonly options: ImageOptions,
  ) {
    this.baseImage = options.baseImage || DEFAULT_BASE_IMAGE;
  }

  async for(program: Program): Promise<ImageFacts> {
    if ('worker' in program) return this.worker(program.worker.packages);
    if ('image' in program && program.build) return this.built(userRecipe(program.image, program.build));
    if ('image' in program) return this.pulled(program.image, program.pullHint);
    throw new UsageError(
      `The command "${program.command[0]}" needs --runtime local. On Docker, name an image.`,
    );
  }

  worker(packages: string[] = []): Promise<ImageFacts> {
    const plain = workerRecipe(this.baseImage);
    const getPlain = () => this.built(plain, () => this.pulled(this.baseImage, BASE_HINT));
    return packages.length === 0 ? getPlain() : this.built(packagesRecipe(plain.tag, packages), getPlain);
  }

  private pulled(name: string, hint?: string): Promise<ImageFacts> {
    const fromRegistry = () => pull(this.engine, name, { ...this.options, hint });
    return this.obtain(name, () => this.options.obtain?.(name, fromRegistry) ?? fromRegistry());
  }

  private built(recipe: Recipe, getBase?: () => Promise<unknown>): Promise<ImageFacts> {
    return this.obtain(recipe.tag, async () => {
      await getBase?.();
      this.options.progress.working(`Building ${recipe.tag} on ${this.engine.link.label}`);
      await build(this.engine, recipe, this.options.signal);
    });
  }

  private obtain(name: string, make: () => Promise<void>): Promise<ImageFacts> {
    const inspect = (): Promise<ImageInspectInfo> =>
      this.engine.call((docker) => docker.getImage(name).inspect());
    const find = async () => {
      const found = await unlessGone(inspect());
      if (!found) await makeOnce(this.engine, name, make);
      return { name, workingDir: (found ?? (await inspect())).Config?.WorkingDir };
    };
    const facts = this.known.get(name) ?? find();
    this.known.set(name, facts);
    return facts;
  }
}
