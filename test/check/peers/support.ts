import { expect } from 'vitest';
import { check, failuresIn, withSteps } from '../support.js';

/** What a failing step says, with its output. No report may hold one of `secrets`. */
export async function complaint(step, { secrets = [], ...options } = {}) {
  const run = await check(withSteps(step), options);
  expect(run.status).toBe('FAIL');
  for (const secret of secrets) expect(JSON.stringify(run)).not.toContain(secret);
  return failuresIn(run).join('\n');
}
