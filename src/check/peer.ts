import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { resolve } from 'import-meta-resolve';
import { hasCode, StubctlError } from '../base/errors.js';
import { packageFile } from '../base/package.js';

/** Where a package that a suite needs is looked for, in this order. */
export const packageFolders = (suiteFolder: string) => [suiteFolder, process.cwd(), packageFile()];

export function findPackage(name: string, suiteFolder: string): string | undefined {
  for (const folder of packageFolders(suiteFolder)) {
    try {
      return resolve(name, pathToFileURL(join(folder, '/')).href);
    } catch (error) {
      if (!hasCode(error, 'ERR_MODULE_NOT_FOUND')) throw error;
    }
  }
  return undefined;
}

/** Imports an optional peer, such as `pg` or `mysql2/promise`, from the user's project or from beside stubctl. */
export async function loadPeer<Module>(
  name: string,
  { folder, signal }: { folder: string; signal?: AbortSignal },
): Promise<Module> {
  const url = findPackage(name, folder);
  if (url) {
    const loaded = await import(url);
    // A step whose time ran out meanwhile must not go on to connect.
    signal?.throwIfAborted();
    return loaded;
  }
  const [installed] = /^(?:@[^/]+\/)?[^/]+/.exec(name) ?? [name];
  throw new StubctlError(
    `This needs the package "${installed}", which is not installed. ` +
      `Run "npm install ${installed}" in your project, or install it beside stubctl.`,
  );
}
