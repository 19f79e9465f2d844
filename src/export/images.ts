import { posix } from 'node:path';
import type { Program } from '../environment/runtime.js';
import type { Entry } from '../runtimes/docker/spec/files.js';
import { userRecipe } from '../runtimes/docker/spec/user-image.js';
import { packagesRecipe, type Recipe, workerRecipe } from '../runtimes/docker/spec/worker-image.js';
import { refuse } from './target.js';

export interface Build {
  /** The context, relative to the export's folder. */
  folder: string;
  dockerfile: string;
  args: Record<string, string>;
  target?: string;
  context(): Entry[];
}

export interface Image {
  name: string;
  /** Absent for one that a registry has. */
  build?: Build;
}

function imageFrom({ tag, buildArgs, options, context }: Recipe, folder: string): Image {
  const build = {
    folder: `images/${folder}`,
    dockerfile: 'Dockerfile',
    ...options,
    args: buildArgs,
    context,
  };
  return { name: tag, build };
}

function dockerfileOf(recipe: Recipe): string {
  const found = recipe.context().find(({ path }) => path === 'Dockerfile');
  return found && 'text' in found ? found.text : '';
}

/** In one Dockerfile, since Compose builds in no certain order. */
function withPackages(plain: Recipe, packages: string[]): Recipe {
  const onTop = packagesRecipe(plain.tag, packages);
  const text = dockerfileOf(plain) + dockerfileOf(onTop).replace(/^[\s\S]*?^FROM .*\n/m, '');
  return {
    ...onTop,
    buildArgs: { ...onTop.buildArgs, ...plain.buildArgs },
    context: () => plain.context().map((entry) => (entry.path === 'Dockerfile' ? { ...entry, text } : entry)),
  };
}

export function workerImage(baseImage: string, packages: string[] = []): Image {
  const plain = workerRecipe(baseImage);
  if (packages.length === 0) return imageFrom(plain, 'worker');
  const recipe = withPackages(plain, packages);
  return imageFrom(recipe, `worker.${recipe.tag.split(':')[1]}`);
}

export function imageFor(stub: string, program: Program, baseImage: string): Image {
  if ('worker' in program) return workerImage(baseImage, program.worker.packages);
  if ('command' in program) refuse(stub, 'it is a command of this machine. Give it an image.');
  if (!program.build) return { name: program.image };
  return imageFrom(userRecipe(program.image, program.build), `${stub}.server`);
}

/** Each image that must be built, once. */
export function toBuild(images: Image[]): Required<Image>[] {
  const built = images.flatMap(({ name, build }) => (build ? [{ name, build }] : []));
  return [...new Map(built.map((image) => [image.build.folder, image])).values()];
}

export function contextFiles(images: Image[]): Entry[] {
  return toBuild(images).flatMap(({ build }) =>
    build.context().map((entry) => ({ ...entry, path: posix.join(build.folder, entry.path) })),
  );
}
