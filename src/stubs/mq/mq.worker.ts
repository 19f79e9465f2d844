// The embedded engine.
import { join } from 'node:path';
import { UsageError } from '../../base/errors.js';
import type { Stats } from '../../worker/spec.js';
import type { StartWorker } from '../../worker/worker.js';
import { createAmqpServer } from './amqp/server.js';
import { Journal } from './broker/journal.js';
import type { Queue } from './broker/queue.js';
import { QueueManager } from './broker/queue-manager.js';
import { Store } from './broker/store.js';
import { EVERYTHING } from './broker/stored.js';
import type { EngineConfig } from './config.js';
import { messagesQuery, messageView } from './console-view.js';
import { createRestServer } from './rest/server.js';

function countersOf(queue: Queue) {
  const { expired, ...counters } = queue.counters();
  return { ...counters, expired: expired || undefined };
}

function statsOf({ queues, refused, lastError }: QueueManager): Stats {
  const lasting = [...queues.values()].filter((queue) => !queue.temporary);
  return {
    queues: Object.fromEntries(lasting.map((queue) => [queue.name, countersOf(queue)])),
    temporaryQueues: queues.size - lasting.length || undefined,
    refused: refused || undefined,
    lastError,
  };
}

function describeQueues({ queues }: QueueManager) {
  const all = [...queues.values()];
  return {
    queues: all.map((queue) => ({ ...queue.definition, ...queue.counters(), temporary: queue.temporary })),
  };
}

function lookAtMessages({ queues }: QueueManager, url: URL) {
  const { queue: name, limit } = messagesQuery(url);
  const queue = queues.get(name);
  if (!queue) throw new UsageError(`There is no queue "${name}".`);
  return { messages: queue.browse(EVERYTHING, limit).map((message) => messageView(message.read())) };
}

export const start: StartWorker<EngineConfig> = async (config, context) => {
  const journal = new Journal(join(context.dataDir, 'mq.journal'));
  const manager = new QueueManager(config, new Store(journal, config.maxStorageBytes), context);
  if (journal.damagedCopy)
    manager.noteRefusal(
      `The journal was damaged, and was read up to there. The whole is in ${journal.damagedCopy}.`,
    );
  const servers = {
    amqp: createAmqpServer(manager, context.tls),
    rest: createRestServer(manager, context.tls),
  };
  for (const [port, server] of Object.entries(servers)) {
    server.on('tlsClientError', (error: Error & { code?: string }) => {
      if (error.code !== 'ECONNRESET')
        manager.noteRefusal(`A TLS handshake on the ${port} port failed: ${error.code ?? error.message}`);
    });
    await context.listen(server, port);
  }
  return {
    stats: () => statsOf(manager),
    routes: {
      'GET /queues': () => describeQueues(manager),
      'GET /messages': (url) => lookAtMessages(manager, url),
    },
    async stop() {
      for (const server of Object.values(servers)) server.close();
      journal.flush();
    },
  };
};
