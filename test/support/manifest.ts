import { sep } from 'node:path';
import { stringify } from 'yaml';
import { loadManifest } from '../../src/manifest/load.js';
import { locateManifest } from '../../src/manifest/locate.js';
import { ProblemsError } from '../../src/manifest/problems.js';
import { kinds } from '../../src/stubs/registry.js';
import { dedent, folderWith } from './folder.js';

export const manifestText = (manifest) =>
  typeof manifest === 'string' ? dedent(manifest) : stringify(manifest);

/** Loads YAML text or an object, beside `files`. Other options go to `loadManifest`. */
export function load(
  manifest,
  {
    files = {},
    folder = folderWith({ 'stubs.yml': manifestText(manifest), ...files }),
    kinds: known = kinds,
    ...request
  } = {},
) {
  return loadManifest({ file: locateManifest(undefined, folder), ...request }, known);
}

/** The lines that `validate` would print, with paths relative to the manifest. */
export async function problemsOf(manifest, { files = {}, ...options } = {}) {
  const folder = folderWith({ 'stubs.yml': manifestText(manifest), ...files });
  try {
    await load(manifest, { folder, ...options });
    return [];
  } catch (error) {
    if (!(error instanceof ProblemsError)) throw error;
    return error.message.replaceAll(folder + sep, '').split('\n');
  }
}
