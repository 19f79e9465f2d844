import { randomUUID } from 'node:crypto';
import { readFile, rename, writeFile } from 'node:fs/promises';
import { unlessMissing } from './errors.js';

/** Replaces a private file so that a reader, or a crash, sees the old content or the new and never a part. */
export async function writeAtomically(path: string, content: string | Uint8Array): Promise<void> {
  const draft = `${path}.${randomUUID()}.tmp`;
  await writeFile(draft, content, { mode: 0o600 });
  await rename(draft, path);
}

/** Reads a JSON file that we wrote ourselves, if it exists. */
export async function readOwnJson<T>(path: string): Promise<T | undefined> {
  const content = await unlessMissing(readFile(path, 'utf8'));
  return content === undefined ? undefined : JSON.parse(content);
}
