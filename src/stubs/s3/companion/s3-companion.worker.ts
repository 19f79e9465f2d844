// Beside a MinIO or SeaweedFS container, or for a store that exists.
import type { StartWorker } from '../../../worker/worker.js';
import { browseRoutes } from '../browse.js';
import { createS3Client } from '../client.js';
import type { CompanionConfig } from '../config.js';
import { clientBrowser } from './browser.js';
import { prepareStore } from './prepare.js';

export const start: StartWorker<CompanionConfig, unknown> = async (config, context) => {
  const client = createS3Client(context.peer(context.name));
  await prepareStore(client, config, context);
  return {
    stats: () => ({ buckets: config.buckets.length }),
    routes: browseRoutes(clientBrowser(client)),
    stop: async () => client.destroy(),
  };
};
