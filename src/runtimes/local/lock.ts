import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { hasCode } from '../../base/errors.js';
import type { Progress } from '../../base/progress.js';
import { OVERTAKEN, waitForLock } from '../../environment/locking.js';

/** The holder touches the lock every second. */
const TIMES = { stale: 5000, update: 1000 };
const RETRY_MS = 100;

export async function lockFolder(
  folder: string,
  progress: Progress,
  signal?: AbortSignal,
): Promise<() => Promise<void>> {
  const { lock } = (await import('proper-lockfile')).default;
  await mkdir(dirname(folder), { recursive: true, mode: 0o700 });
  const options = { ...TIMES, realpath: false, onCompromised: () => progress.note(OVERTAKEN) };
  const attempt = () =>
    lock(folder, options).catch((error: unknown) => {
      if (hasCode(error, 'ELOCKED')) return false as const;
      throw error;
    });
  return waitForLock(attempt, { progress, signal, pauseMs: () => RETRY_MS });
}
