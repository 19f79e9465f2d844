import { symlinkSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { packageFile } from '../../src/base/package.js';
import { folderWith } from './folder.js';

/** A `PATH` on which a shell finds the real CLI as `stubctl`. */
export function pathWithStubctl() {
  const folder = folderWith();
  symlinkSync(packageFile('bin/stubctl.js'), join(folder, 'stubctl'));
  return folder + delimiter + process.env.PATH;
}
