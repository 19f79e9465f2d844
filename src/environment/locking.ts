// What every runtime's lock on an environment has in common.
import { setTimeout as sleep } from 'node:timers/promises';
import { StubctlError } from '../base/errors.js';
import type { Progress } from '../base/progress.js';

const PATIENCE_MS = 10 * 60_000;

export const OVERTAKEN = 'This command stalled, and another took its lock. Run it again when both end.';

/** Repeats `attempt` until it gives something. */
export async function waitForLock<Held>(
  attempt: () => Promise<Held | false>,
  { progress, signal, pauseMs }: { progress: Progress; signal?: AbortSignal; pauseMs(): number },
): Promise<Held> {
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; ) {
    const held = await attempt();
    if (held !== false) return held;
    progress.working('Waiting for another stubctl command on this environment');
    await sleep(pauseMs(), undefined, { signal });
  }
  throw new StubctlError(
    'Another stubctl command has been changing this environment for ten minutes. End it first.',
  );
}
