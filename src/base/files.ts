import { randomUUID } from 'node:crypto';
import { renameSync } from 'node:fs';
import { cp, lstat, readdir, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { hasCode, unlessMissing } from './errors.js';

const WINDOWS_RETRY = { times: 100, pauseMs: 10 };

/** Windows refuses to replace a file for as long as a reader, or a virus scanner, has it open. */
export function renameOver(from: string, to: string): void {
  for (let left = process.platform === 'win32' ? WINDOWS_RETRY.times : 0; ; left--) {
    try {
      renameSync(from, to);
      return;
    } catch (error) {
      if (left === 0 || !hasCode(error, 'EPERM', 'EACCES', 'EBUSY')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, WINDOWS_RETRY.pauseMs);
    }
  }
}

/** Has `write` fill a draft, which then replaces the file: a reader, or a crash, sees the old or the new and never a part. */
export async function replaceFile(path: string, write: (draft: string) => Promise<void>): Promise<void> {
  const draft = `${path}.${randomUUID()}.tmp`;
  try {
    await write(draft);
    renameOver(draft, path);
  } catch (error) {
    await rm(draft, { force: true });
    throw error;
  }
}

/** As `replaceFile`, for a private file. */
export function writeAtomically(
  path: string,
  content: string | Uint8Array | Iterable<string>,
): Promise<void> {
  return replaceFile(path, (draft) => writeFile(draft, content, { mode: 0o600 }));
}

/** Removes what a crash left of such writes. Only for a folder in which nobody else writes. */
export async function removeDrafts(folder: string): Promise<void> {
  const names = (await unlessMissing(readdir(folder))) ?? [];
  for (const name of names) if (/\.[\da-f-]{36}\.tmp$/.test(name)) await rm(join(folder, name));
}

/** Reads a JSON file that we wrote ourselves, if it exists. */
export async function readOwnJson<T>(path: string): Promise<T | undefined> {
  const content = await unlessMissing(readFile(path, 'utf8'));
  return content === undefined ? undefined : JSON.parse(content);
}

/** A database may leave its socket among its files, and that cannot be copied. */
async function isCopyable(path: string): Promise<boolean> {
  const found = await lstat(path);
  return found.isFile() || found.isDirectory() || found.isSymbolicLink();
}

export function copyTree(from: string, to: string): Promise<void> {
  return cp(from, to, {
    recursive: true,
    preserveTimestamps: true,
    verbatimSymlinks: true,
    filter: isCopyable,
  });
}
