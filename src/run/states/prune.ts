import { UsageError } from '../../base/errors.js';
import { unknownName } from '../load/names.js';
import { removeState, type StoredState, sizeOf, storedStates } from './store.js';

export interface StateFilter {
  /** The folder of a manifest. None means all. */
  project?: string;
  names?: string[];
  unusedForMs?: number;
}

export interface StateSummary {
  name: string;
  project?: string;
  runtime?: string;
  createdAt?: string;
  usedAt: string;
  bytes: number;
  folder: string;
}

async function summaryOf({ folder, usedAt, label }: StoredState): Promise<StateSummary> {
  const { name = '(unfinished)', project, runtime, createdAt } = label ?? {};
  return {
    name,
    project,
    runtime,
    createdAt,
    usedAt: usedAt.toISOString(),
    bytes: await sizeOf(folder),
    folder,
  };
}

export async function listStates({ project, names = [], unusedForMs }: StateFilter): Promise<StateSummary[]> {
  const own = (await storedStates()).filter(
    ({ label }) => project === undefined || label?.project === project,
  );
  const known = [...new Set(own.flatMap(({ label }) => label?.name ?? []))];
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) throw new UsageError(unknownName('saved state', unknown, known));
  const chosen = own
    .filter(({ label }) => names.length === 0 || names.includes(label?.name ?? ''))
    .filter(({ usedAt }) => unusedForMs === undefined || Date.now() - usedAt.getTime() >= unusedForMs);
  return Promise.all(chosen.map(summaryOf));
}

/** Gives what it removed. */
export async function pruneStates(filter: StateFilter): Promise<StateSummary[]> {
  const states = await listStates(filter);
  for (const { folder } of states) await removeState(folder);
  return states;
}
