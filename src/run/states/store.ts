// Saved states on this machine, whatever runtime they came from. They hold data and a secret, so they are private.
import { existsSync } from 'node:fs';
import { lstat, mkdir, mkdtemp, readdir, rename, rm, stat, utimes } from 'node:fs/promises';
import { join } from 'node:path';
import { hasCode, unlessMissing } from '../../base/errors.js';
import { readOwnJson, writeAtomically } from '../../base/files.js';
import { homePath } from '../../base/home.js';
import { replicaWords } from '../../environment/replicas.js';
import type { ProcessId } from '../../environment/runtime.js';

export const STATE_FORMAT = 1;
export const KEPT_UNUSED_MS = 7 * 86_400_000;

const LABEL_FILE = 'state.json';
export const SHARED_PART = 'shared';

export interface StateLabel {
  format: typeof STATE_FORMAT;
  name: string;
  /** The folder of the manifest that it is from. */
  project: string;
  runtime: string;
  createdAt: string;
  secret: string;
  /** Jobs that ran to their end, and so do not run again. */
  finished: string[];
  /** The names of what is saved beside this file. */
  parts: string[];
}

export interface SavedState extends Pick<StateLabel, 'secret' | 'finished' | 'createdAt'> {
  shared: string;
  dataOf(id: ProcessId): string | undefined;
}

/** With no label, it is half built or damaged. */
export interface StoredState {
  folder: string;
  usedAt: Date;
  label?: StateLabel;
}

export const partName = (id: ProcessId) => [id.stub, id.role, ...replicaWords(id)].join('.');

const folderOf = (name: string, key: string) => homePath('states', `${name}.${key}`);

export const removeState = (folder: string) => rm(folder, { recursive: true, force: true, maxRetries: 3 });

async function labelIn(folder: string): Promise<StateLabel | undefined> {
  try {
    return await readOwnJson<StateLabel>(join(folder, LABEL_FILE));
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

/** Undefined unless it is there and whole. It then counts as used. */
export async function findState(name: string, key: string): Promise<SavedState | undefined> {
  const folder = folderOf(name, key);
  const label = await labelIn(folder);
  if (label?.format !== STATE_FORMAT || !label.parts.every((part) => existsSync(join(folder, part))))
    return undefined;
  await utimes(folder, new Date(), new Date());
  const dataOf = (id: ProcessId) =>
    label.parts.includes(partName(id)) ? join(folder, partName(id)) : undefined;
  const { secret, finished, createdAt } = label;
  return { secret, finished, createdAt, shared: join(folder, SHARED_PART), dataOf };
}

/** `fill` writes the parts. The state appears whole or not at all. */
export async function storeState(
  key: string,
  about: Omit<StateLabel, 'format' | 'createdAt' | 'parts'>,
  { fill, replace }: { fill(folder: string): Promise<void>; replace: boolean },
): Promise<void> {
  await mkdir(homePath('states'), { recursive: true, mode: 0o700 });
  const draft = await mkdtemp(homePath('states', '.draft-'));
  try {
    await fill(draft);
    const label = {
      format: STATE_FORMAT,
      createdAt: new Date().toISOString(),
      ...about,
      parts: await readdir(draft),
    };
    await writeAtomically(join(draft, LABEL_FILE), JSON.stringify(label));
    // Another run may have built the same meanwhile, and be reading it.
    if (!replace && (await findState(about.name, key))) return;
    await removeState(folderOf(about.name, key));
    await rename(draft, folderOf(about.name, key)).catch((error: unknown) => {
      // Another run has just put the same there.
      if (!hasCode(error, 'ENOTEMPTY', 'EEXIST')) throw error;
    });
  } finally {
    await removeState(draft);
  }
}

export async function storedStates(): Promise<StoredState[]> {
  const states: StoredState[] = [];
  for (const name of ((await unlessMissing(readdir(homePath('states')))) ?? []).sort()) {
    const folder = homePath('states', name);
    const found = await unlessMissing(stat(folder));
    if (found?.isDirectory()) states.push({ folder, usedAt: found.mtime, label: await labelIn(folder) });
  }
  return states;
}

export async function sizeOf(folder: string): Promise<number> {
  let bytes = 0;
  for (const name of await readdir(folder)) {
    const found = await lstat(join(folder, name));
    bytes += found.isDirectory() ? await sizeOf(join(folder, name)) : found.size;
  }
  return bytes;
}
