import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

// This module runs from src/, dist/ and the bundle, at different depths.
function findRoot(): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && folder !== dirname(folder)) folder = dirname(folder);
  return folder;
}

const root = findRoot();

export function packageFile(...path: string[]): string {
  return join(root, ...path);
}

/** The bundled form of a `NAME.worker.ts` or `NAME.entry.ts` source: `bundleFile('main.entry')`. */
export function bundleFile(name: string, extension = 'js'): string {
  return packageFile('dist', 'bundle', `${name}.${extension}`);
}

/** Changes whenever any code that runs inside a stub does. */
export function bundleHash(): string {
  return readFileSync(packageFile('dist', 'bundle', 'hash'), 'utf8');
}

export function packageVersion(): string {
  const manifest: { version: string } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  return manifest.version;
}
