import { createWriteStream } from 'node:fs';
import { mkdir, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { UsageError, unlessMissing } from '../base/errors.js';
import { replaceFile } from '../base/files.js';

/** Where a file called `name` goes. Only a path that the user gave in full is replaced. */
export async function destinationOf(name: string, output = '.'): Promise<string> {
  const found = await unlessMissing(stat(output));
  if (!found?.isDirectory() && !/[\\/]$/.test(output)) {
    if (!found || found.isFile()) return output;
    throw new UsageError(`${output} is not a plain file. Name a file, or "-" for stdout.`);
  }
  const path = join(output, name);
  if (!(await unlessMissing(stat(path)))) return path;
  throw new UsageError(`${path} exists. To replace it, pass --output ${path}.`);
}

/** Leaves the whole file or none, and gives its size. */
export async function save(content: Readable, path: string, signal: AbortSignal): Promise<number> {
  await mkdir(dirname(path), { recursive: true });
  await replaceFile(path, (draft) => pipeline(content, createWriteStream(draft), { signal }));
  return (await stat(path)).size;
}
