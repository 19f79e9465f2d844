// Beside IBM's container or an external queue manager: proves that it answers, and reads its depths.
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, UsageError } from '../../../base/errors.js';
import type { StartWorker } from '../../../worker/worker.js';
import type { CompanionConfig } from '../config.js';
import { messagesQuery, messageView } from '../console-view.js';
import { checkExternal, untilServing } from './readiness.js';
import { type Counters, RestClient } from './rest-client.js';

/** `status` must answer while the queue manager does not. */
const PATIENCE_MS = 1000;
const NEEDS_REST = 'Add "restUrl": only the REST API shows what is on a queue.';

interface Reading {
  counters: Counters[];
  lastError?: string;
}

/** A slow reading is not thrown away: it answers the next call. */
function reader(rest: RestClient, queues: string[]): () => Promise<Reading> {
  let latest: Reading = { counters: [] };
  let underWay: Promise<void> | undefined;
  async function read(): Promise<void> {
    latest = await Promise.all(queues.map((queue) => rest.counters(queue))).then(
      (counters) => ({ counters }),
      (error: unknown) => ({ counters: [], lastError: `Cannot read the depths. ${messageOf(error)}` }),
    );
    underWay = undefined;
  }
  return async () => {
    underWay ??= read();
    await Promise.race([underWay, sleep(PATIENCE_MS)]);
    return latest;
  };
}

// No DISPLAY command of IBM's counts puts and gets, and RESET QSTATS would clear the counts for every other reader.
function shown({ depth, put, got }: Counters = {}) {
  return { depth: depth ?? 'unknown', put: put ?? 'unknown', got: got ?? 'unknown' };
}

export const start: StartWorker<CompanionConfig> = async (config, context) => {
  const { queues } = config;
  const peer = context.peer(context.name);
  const rest = new RestClient(config, peer);
  if (config.ours) await untilServing(rest, queues, context);
  else await checkExternal(rest, queues, peer.fields);
  const read = reader(rest, peer.fields.restUrl ? queues : []);
  return {
    async stats() {
      const { counters, lastError } = await read();
      return {
        queues: Object.fromEntries(queues.map((name, index) => [name, shown(counters[index])])),
        lastError,
      };
    },
    routes: {
      async 'GET /queues'() {
        const { counters } = await read();
        return { queues: queues.map((name, index) => ({ name, ...counters[index], temporary: false })) };
      },
      async 'GET /messages'(url) {
        const { queue, limit } = messagesQuery(url);
        if (!peer.fields.restUrl) throw new UsageError(NEEDS_REST);
        return { messages: (await rest.browse(queue, limit)).map(messageView) };
      },
    },
    stop: async () => undefined,
  };
};
