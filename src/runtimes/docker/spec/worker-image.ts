// What the worker image is made of, and so what it is called.
import { readdirSync, readFileSync } from 'node:fs';
import { bundleHash, packageFile } from '../../../base/package.js';
import { fingerprintOf } from '../../../environment/secrets.js';
import type { Entry } from './files.js';

export const DEFAULT_BASE_IMAGE = 'node:22-bookworm-slim';

const BUNDLE = 'dist/bundle';
const READABLE = 0o644;

export interface Recipe {
  tag: string;
  /** Completes "Cannot build ...". */
  title: string;
  buildArgs: Record<string, string>;
  options?: { dockerfile: string; target?: string };
  context(): Entry[];
}

function recipe(
  dockerfile: string,
  base: string,
  more: Record<string, string>,
  files: () => string[],
): Recipe {
  const text = readFileSync(packageFile('docker', dockerfile), 'utf8');
  const buildArgs = { BASE_IMAGE: base, ...more };
  return {
    tag: `stubctl-worker:${fingerprintOf([bundleHash(), text, buildArgs]).slice(0, 16)}`,
    title: `the worker image on ${base}`,
    buildArgs,
    context: () => [
      { path: 'Dockerfile', text, mode: READABLE },
      ...files().map((path) => ({ path, localPath: packageFile(path), mode: READABLE })),
    ],
  };
}

export function workerRecipe(baseImage: string): Recipe {
  const bundled = () => readdirSync(packageFile(BUNDLE)).map((name) => `${BUNDLE}/${name}`);
  return recipe('Dockerfile', baseImage, {}, () => ['package.json', ...bundled()]);
}

/** On top of the plain worker image. */
export function packagesRecipe(workerImage: string, packages: string[]): Recipe {
  return recipe('packages.Dockerfile', workerImage, { PACKAGES: packages.toSorted().join(' ') }, () => []);
}
