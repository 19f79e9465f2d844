import { setMaxListeners } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { StubctlError } from '../base/errors.js';
import { formatDuration, LONGEST_TIMER_MS } from '../base/units.js';

/** Work that takes long, such as copying a large folder, is repeated seldom enough to leave the machine to the test. */
const PAUSE_PER_WORK = 10;

/** Gives `work` a signal that aborts with any of `signals`, or when the time is up. It then fails with that reason. */
export async function within<T>(
  timeoutMs: number,
  signals: AbortSignal[],
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const own = new AbortController();
  const timeOut = () => own.abort(new StubctlError(`It timed out after ${formatDuration(timeoutMs)}.`));
  const timer = setTimeout(timeOut, Math.min(timeoutMs, LONGEST_TIMER_MS));
  const signal = AbortSignal.any([own.signal, ...signals]);
  setMaxListeners(0, signal);
  try {
    signal.throwIfAborted();
    return await work(signal);
  } catch (error) {
    throw signal.aborted ? signal.reason : error;
  } finally {
    clearTimeout(timer);
  }
}

/** Runs `task` with `chore` repeated beside it. A chore that fails is not tried again, and its error is the task's. */
export async function alongside<T>(
  everyMs: number,
  chore: () => Promise<void>,
  task: () => Promise<T>,
): Promise<T> {
  const stop = repeat(everyMs, chore);
  try {
    return await task();
  } finally {
    await stop();
  }
}

/** Gives the function that ends it, which throws if the chore did. */
export function repeat(everyMs: number, chore: () => Promise<void>): () => Promise<void> {
  const ending = new AbortController();
  const loop = async () => {
    for (let pauseMs = everyMs; ; ) {
      const ended = await sleep(pauseMs, false, { signal: ending.signal }).catch(() => true);
      if (ended) return;
      const startedAt = Date.now();
      await chore();
      pauseMs = Math.max(everyMs, (Date.now() - startedAt) * PAUSE_PER_WORK);
    }
  };
  const outcome = Promise.allSettled([loop()]);
  return async () => {
    ending.abort();
    const [result] = await outcome;
    if (result.status === 'rejected') throw result.reason;
  };
}
