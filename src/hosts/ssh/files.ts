import { isUtf8 } from 'node:buffer';
import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { homedir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { UsageError } from '../../base/errors.js';
import { decodeText, readBytes, UnreadableError, withUnixLineEnds } from '../../base/text.js';
import { matchesPatterns } from './pattern.js';

export const expandHome = (path: string) => path.replace(/^~(?=$|[/\\])/, () => homedir());

/** The lines of one of OpenSSH's files. A missing file has none. */
export async function linesOf(path: string): Promise<string[]> {
  if (!existsSync(path)) return [];
  try {
    const bytes = await readBytes(path);
    // OpenSSH reads bytes, so a comment in a legacy code page must not stop us either.
    const isLegacy = !isUtf8(bytes) && !bytes.includes(0);
    return withUnixLineEnds(isLegacy ? bytes.toString('latin1') : decodeText(bytes)).split('\n');
  } catch (error) {
    throw error instanceof UnreadableError ? new UsageError(`Cannot read ${path}. ${error.message}`) : error;
  }
}

export async function pathsMatching(pattern: string): Promise<string[]> {
  if (!/[*?]/.test(pattern)) return [pattern];
  const paths = [];
  for (const folder of await pathsMatching(dirname(pattern))) {
    const names = existsSync(join(folder, '/')) ? await readdir(folder) : [];
    const wanted = names.filter(
      (name) => !name.startsWith('.') && matchesPatterns([basename(pattern)], name),
    );
    paths.push(...wanted.sort().map((name) => join(folder, name)));
  }
  return paths;
}
