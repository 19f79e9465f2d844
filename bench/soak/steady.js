import { setTimeout as sleep } from 'node:timers/promises';

/** Calls `work` with 0, 1, 2… by the clock, one call at a time, until the signal aborts. */
export async function steadily(perSecond, signal, work) {
  const startedMs = performance.now();
  for (let index = 0; !signal.aborted; index++) {
    await work(index);
    await sleep(Math.max(0, startedMs + ((index + 1) * 1000) / perSecond - performance.now()));
  }
}

/** Waits until `isDone` holds or the time is up. What is still undone then is for the caller to count. */
export async function patiently(isDone, timeoutMs = 60_000) {
  const deadline = Date.now() + timeoutMs;
  while (!(await isDone()) && Date.now() < deadline) await sleep(500);
}
