import { existsSync } from 'node:fs';
import { mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { hasCode, messageOf, StubctlError, UsageError } from '../base/errors.js';
import { packageFile } from '../base/package.js';
import { MANIFEST_NAMES } from './locate.js';

/** Writes a copy of the shipped manifest, and gives its path. */
export async function writeStarter(given: string | undefined, overwrite: boolean): Promise<string> {
  const path = given ?? MANIFEST_NAMES.find(existsSync) ?? MANIFEST_NAMES[0];
  const shipped = await readFile(packageFile('stubs.yml'), 'utf8');
  const schema = pathToFileURL(packageFile('stubs.schema.json')).href;
  const starter = shipped.replace('$schema=stubs.schema.json', () => `$schema=${schema}`);
  try {
    await mkdir(dirname(path), { recursive: true });
    await writeFile(path, starter, { flag: overwrite ? 'w' : 'wx' });
  } catch (error) {
    if (hasCode(error, 'EEXIST'))
      throw new UsageError(`${path} exists already. Pass --force to overwrite it.`);
    throw new StubctlError(`Cannot write ${path}: ${messageOf(error)}.`);
  }
  return path;
}
