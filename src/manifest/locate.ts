import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { packageFile } from '../base/package.js';

export const MANIFEST_NAMES = ['stubs.yml', 'stubs.yaml'] as const;

export interface ManifestFile {
  path: string;
  /** The folder that names the environment and holds `.env`. */
  folder: string;
  /** The user has no manifest, and the package's own serves. */
  shipped: boolean;
}

export function locateManifest(given: string | undefined, cwd = process.cwd()): ManifestFile {
  const found = given ?? MANIFEST_NAMES.find((name) => existsSync(resolve(cwd, name)));
  if (found === undefined) return { path: packageFile('stubs.yml'), folder: cwd, shipped: true };
  const path = resolve(cwd, found);
  return { path, folder: dirname(path), shipped: false };
}
