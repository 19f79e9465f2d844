import { setTimeout as sleep } from 'node:timers/promises';
import { hasCode } from '../../../base/errors.js';

const FIRST_MS = 100;
const LONGEST_MS = 5000;

/** Doubles with each attempt from 0. The random half keeps several clients from all coming back at once. */
export function backOffMs(attempt: number, random = Math.random): number {
  return (Math.min(LONGEST_MS, FIRST_MS * 2 ** attempt) * (1 + random())) / 2;
}

/** Waits before another attempt. Gives false, at once, when the signal says that there is to be none. */
export async function backOff(attempt: number, signal?: AbortSignal): Promise<boolean> {
  try {
    return await sleep(backOffMs(attempt), true, { signal });
  } catch (error) {
    if (hasCode(error, 'ABORT_ERR')) return false;
    throw error;
  }
}
