// Beside a MinIO or SeaweedFS container, or for a store that exists.
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import type { StartWorker } from '../../../worker/worker.js';
import { browseRoutes } from '../browse.js';
import { createS3Client } from '../client.js';
import type { CompanionConfig } from '../config.js';
import { loadSeed } from '../seed.js';
import { clientBrowser } from './browser.js';
import { prepareBuckets } from './prepare.js';

export const start: StartWorker<CompanionConfig, unknown> = async (config, context) => {
  const client = createS3Client(context.peer(context.name));
  await prepareBuckets(client, config, context);
  await loadSeed(config.seed, context, async ({ bucket, key, contentType }, path) => {
    const { size } = await stat(path);
    const object = { Bucket: bucket, Key: key, ContentType: contentType, ContentLength: size };
    await client.send(new PutObjectCommand({ ...object, Body: size > 0 ? createReadStream(path) : '' }));
  });
  return {
    stats: () => ({ buckets: config.buckets.length }),
    routes: browseRoutes(clientBrowser(client)),
    stop: async () => client.destroy(),
  };
};
