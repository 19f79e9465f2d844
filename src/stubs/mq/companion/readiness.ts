import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, StubctlError } from '../../../base/errors.js';
import type { WorkerContext } from '../../../worker/worker.js';
import { checkListens } from './listeners.js';
import { RefusedError, type RestClient } from './rest-client.js';

const RETRY_MS = 500;
/** To try a password with, where the manifest lists no queue. It need not exist. */
const ANY_QUEUE = 'SYSTEM.DEFAULT.LOCAL.QUEUE';

/** IBM's REST server starts well after its queue manager. `up` decides how long is too long. */
export async function untilServing(
  rest: RestClient,
  queues: string[],
  { log, signal }: WorkerContext,
): Promise<void> {
  let lastCause = '';
  for (const queue of queues) {
    for (;;) {
      const answer = await rest.counters(queue).catch(messageOf);
      if (typeof answer !== 'string' && answer.depth !== undefined) break;
      if (typeof answer !== 'string')
        throw new StubctlError(
          `The queue manager has no queue ${queue}. Check that its image runs /etc/mqm/*.mqsc.`,
        );
      if (answer !== lastCause) log.info(`Waiting for the REST API. ${answer}`);
      lastCause = answer;
      await sleep(RETRY_MS, undefined, { signal });
    }
  }
}

export async function checkExternal(
  rest: RestClient,
  [queue]: string[],
  fields: Record<string, string>,
): Promise<void> {
  for (const key of ['amqpUrl', 'restUrl', 'connectionName']) {
    if (fields[key]) await checkListens(key, fields[key]);
  }
  if (!fields.restUrl || !(queue || fields.password || fields.adminPassword)) return;
  try {
    await rest.counters(queue ?? ANY_QUEUE);
  } catch (error) {
    // A user who is known, and only may not administer, can still send and receive. `status` shows the refusal.
    if (!(error instanceof RefusedError) || error.status === 401) throw error;
  }
}
