import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { hasCode } from '../../base/errors.js';

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A path is left for the start to judge, since it may be relative to a working folder that does not exist yet. */
export function isMissingCommand(program: string): boolean {
  if (/[\\/]/.test(program)) return false;
  const endings = ['', ...(process.env.PATHEXT?.split(delimiter) ?? [])];
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return !folders.some((folder) => endings.some((ending) => isExecutable(join(folder, program + ending))));
}

/** A search of the PATH fails with EACCES, not ENOENT, if any of its folders is closed to this user. */
export function failedAsMissing(error: unknown, program: string): boolean {
  return hasCode(error, 'ENOENT') || (hasCode(error, 'EACCES') && isMissingCommand(program));
}
