import { mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode, StubctlError } from '../../base/errors.js';
import type { Progress } from '../../base/progress.js';

/** The holder touches the lock every second. */
const TIMES = { stale: 5000, update: 1000 };
const RETRY_MS = 100;
const PATIENCE_MS = 10 * 60_000;

export async function lockFolder(
  folder: string,
  progress: Progress,
  signal?: AbortSignal,
): Promise<() => Promise<void>> {
  const { lock } = (await import('proper-lockfile')).default;
  await mkdir(dirname(folder), { recursive: true, mode: 0o700 });
  const onCompromised = () =>
    progress.note('This command stalled, and another took its lock. Run it again when both end.');
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; ) {
    try {
      return await lock(folder, { ...TIMES, realpath: false, onCompromised });
    } catch (error) {
      if (!hasCode(error, 'ELOCKED')) throw error;
      progress.working('Waiting for another stubctl command on this environment');
      await sleep(RETRY_MS, undefined, { signal });
    }
  }
  throw new StubctlError(
    'Another stubctl command has been changing this environment for ten minutes. End it first.',
  );
}
