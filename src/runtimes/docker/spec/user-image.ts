// What an image of the user's own is made of.
import { lstatSync, readlinkSync } from 'node:fs';
import { join } from 'node:path';
import type { BuildNeed } from '../../../stubs/needs.js';
import type { Entry } from './files.js';
import type { Recipe } from './worker-image.js';

function entryOf(folder: string, path: string): Entry {
  const localPath = join(folder, path);
  const found = lstatSync(localPath);
  // Windows has no bit for "executable", so Docker's own client sets it on everything.
  const mode = process.platform === 'win32' ? 0o755 : found.mode & 0o777;
  if (found.isSymbolicLink()) return { path, mode, linkTo: readlinkSync(localPath) };
  return found.isDirectory() ? { path, mode, folder: true } : { path, mode, localPath };
}

export function userRecipe(tag: string, { folder, paths, dockerfile, args, target }: BuildNeed): Recipe {
  return {
    tag,
    title: `an image from ${join(folder, dockerfile)}`,
    buildArgs: args,
    options: { dockerfile, ...(target !== undefined && { target }) },
    context: () => paths.map((path) => entryOf(folder, path)),
  };
}
