import { parentPort } from 'node:worker_threads';
import { messageOf, UsageError } from '../../../base/errors.js';

export type Outcome = { value: unknown } | { message: string; usage: boolean };

/** The other end of a `ThreadPool`. Its first message says that it is ready. */
export function serveJobs<Job>(work: (job: Job) => unknown): void {
  async function outcomeOf(job: Job): Promise<Outcome> {
    try {
      return { value: await work(job) };
    } catch (error) {
      return { message: messageOf(error), usage: error instanceof UsageError };
    }
  }
  parentPort?.on('message', async (job: Job) => parentPort?.postMessage(await outcomeOf(job)));
  parentPort?.postMessage('ready');
}
