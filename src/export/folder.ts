// Writes an export whole or not at all, and only over what an earlier one wrote.
import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import * as fs from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { UsageError, unlessMissing } from '../base/errors.js';
import type { Entry } from '../runtimes/docker/spec/files.js';
import { RECEIPT_FILE, type Receipt } from './receipt.js';
import { MODE, SECRETS } from './target.js';

export interface Writing {
  files: Entry[];
  receipt: Omit<Receipt, 'digests'>;
  former?: Receipt;
  /** Replace what we wrote even if it was edited since. */
  force?: boolean;
  signal?: AbortSignal;
}

async function digestOf(path: string): Promise<string | undefined> {
  const found = await unlessMissing(fs.lstat(path));
  if (!found) return undefined;
  const hash = createHash('sha256');
  if (found.isSymbolicLink()) hash.update(await fs.readlink(path));
  if (found.isFile()) for await (const chunk of createReadStream(path)) hash.update(chunk);
  for (const name of found.isDirectory() ? (await fs.readdir(path)).sort() : []) {
    hash.update(`${name}\0${await digestOf(join(path, name))}`);
  }
  return hash.digest('hex');
}

async function checkOurs(folder: string, names: string[], { former, force }: Writing): Promise<void> {
  for (const name of names) {
    const path = join(folder, name);
    const written = former?.digests[name];
    if (!(await unlessMissing(fs.lstat(path)))) continue;
    if (written === undefined) {
      throw new UsageError(
        `${path} exists, and stubctl did not write it. Move it, or choose another --output.`,
      );
    }
    if (force || written === (await digestOf(path))) continue;
    throw new UsageError(
      `${path} was changed since the last export. To replace it all the same, add --force.`,
    );
  }
}

async function write(folder: string, entry: Entry): Promise<void> {
  const path = join(folder, entry.path);
  await fs.mkdir('folder' in entry ? path : dirname(path), { recursive: true });
  if ('linkTo' in entry) return fs.symlink(entry.linkTo, path);
  if ('text' in entry) await fs.writeFile(path, entry.text);
  if ('localPath' in entry) await fs.copyFile(entry.localPath, path);
  // A folder that we could not write in could be neither filled nor replaced.
  await fs.chmod(path, 'folder' in entry ? entry.mode | 0o700 : entry.mode);
}

/** Makes every move, or takes back those that it made. */
async function moveAll([move, ...rest]: [string, string][]): Promise<void> {
  if (!move) return;
  const [from, to] = move;
  if (!(await unlessMissing(fs.lstat(from)))) return moveAll(rest);
  await fs.rename(from, to);
  try {
    await moveAll(rest);
  } catch (error) {
    await fs.rename(to, from);
    throw error;
  }
}

async function fill(draft: string, names: string[], { files, receipt, signal }: Writing): Promise<void> {
  await fs.mkdir(join(draft, SECRETS), { mode: 0o700 });
  for (const entry of files) {
    signal?.throwIfAborted();
    await write(draft, entry);
  }
  const digests = await Promise.all(names.map(async (name) => [name, await digestOf(join(draft, name))]));
  const text = JSON.stringify({ ...receipt, digests: Object.fromEntries(digests) }, null, 2);
  await write(draft, { path: RECEIPT_FILE, text, mode: MODE.secret });
}

export async function writeFolder(folder: string, writing: Writing): Promise<void> {
  const written = writing.files.map(({ path }) => path.replace(/\/.*/s, ''));
  const names = [...new Set(written)];
  await checkOurs(folder, names, writing);
  const created = await fs.mkdir(folder, { recursive: true });
  // It is private, and on the folder's own file system.
  const draft = await fs.mkdtemp(join(folder, '.draft-'));
  try {
    await fill(draft, names, writing);
    await moveAll(
      [...names, RECEIPT_FILE].flatMap((name) => [
        [join(folder, name), join(draft, `${name}.former`)],
        [join(draft, name), join(folder, name)],
      ]),
    );
  } catch (error) {
    if (created) await fs.rm(created, { recursive: true, force: true });
    throw error;
  } finally {
    await fs.rm(draft, { recursive: true, force: true });
  }
}
