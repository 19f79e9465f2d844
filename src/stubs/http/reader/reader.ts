import { READ_TIMEOUT_MS } from '../limits.js';
import { ThreadPool } from '../threads/pool.js';
import type { JOBS } from './jobs.js';

type Jobs = typeof JOBS;

const pool = new ThreadPool({
  entry: 'http-reader.entry',
  threads: 2,
  timeoutMs: READ_TIMEOUT_MS,
  subject: 'Reading the document',
});

/** YAML and the schemas are slow and large, so they stay out of the thread that serves. Throws a `UsageError`. */
export function read<Name extends keyof Jobs>(name: Name, input: Parameters<Jobs[Name]>[0]) {
  return pool.run({ name, input }, name) as Promise<Awaited<ReturnType<Jobs[Name]>>>;
}
