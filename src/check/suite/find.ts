import { stat } from 'node:fs/promises';
import { basename, resolve } from 'node:path';
import { glob } from 'tinyglobby';
import { hasCode, UsageError } from '../../base/errors.js';
import { MANIFEST_NAMES } from '../../manifest/locate.js';

const YAML_FILES = '*.{yml,yaml}';

/** Sorted and absolute. A folder stands for those of its files that match `inFolder`. */
export async function filesAt(pattern: string, cwd: string, inFolder = YAML_FILES): Promise<string[]> {
  const path = resolve(cwd, pattern);
  const found = await stat(path).catch((error: unknown) => {
    if (!hasCode(error, 'ENOENT', 'ENOTDIR')) throw error;
  });
  if (found && !found.isDirectory()) return [path];
  const options = { cwd: found ? path : cwd, absolute: true, expandDirectories: false };
  return (await glob(found ? inFolder : pattern, options)).map((file) => resolve(file)).sort();
}

export async function findSuiteFiles(patterns: string[]): Promise<string[]> {
  const files: string[] = [];
  for (const pattern of patterns) {
    const found = await filesAt(pattern, process.cwd());
    if (found.length === 0)
      throw new UsageError(`Found no suite at "${pattern}". Name a YAML file, a folder or a pattern.`);
    files.push(...found.filter((path) => !MANIFEST_NAMES.some((name) => name === basename(path))));
  }
  return [...new Set(files)];
}
