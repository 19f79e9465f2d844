import { StubctlError } from '../base/errors.js';
import { REPLICA_VARIABLE, type WorkerSpec } from './spec.js';

/** Which of a stub's workers this one is. */
export interface Replica {
  /** From 0. */
  index: number;
  count: number;
  /** The same in all replicas of a run, and different in each run on the same data. 0 in the first. */
  generation: number;
}

export function replicaOf(
  { replicas: count = 1, generation = 0 }: Pick<WorkerSpec, 'replicas' | 'generation'>,
  env: NodeJS.ProcessEnv,
): Replica {
  const written = count === 1 ? '0' : (env[REPLICA_VARIABLE] ?? '');
  if (/^\d+$/.test(written) && Number(written) < count) return { index: Number(written), count, generation };
  throw new StubctlError(
    `This stub has ${count} replicas, so ${REPLICA_VARIABLE} must be from 0 to ${count - 1}, not "${written}".`,
  );
}

/** How many of `total` things fall to a replica, when they are dealt round in turn. */
export function shareOf(total: number, { index, count }: Replica): number {
  return Math.max(0, Math.ceil((total - index) / count));
}

/** With one seed, every replica would draw the same data. */
export function seedFor(seed: number | undefined, { index }: Replica): number | undefined {
  return seed === undefined ? undefined : seed + index;
}
