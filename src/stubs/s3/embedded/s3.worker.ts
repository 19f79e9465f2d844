import { createReadStream } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { serverTls } from '../../../tls/material.js';
import type { Stats } from '../../../worker/spec.js';
import type { StartWorker, WorkerContext } from '../../../worker/worker.js';
import { browseRoutes } from '../browse.js';
import type { EmbeddedConfig, S3Tuning, SeedObject } from '../config.js';
import { loadSeed } from '../seed.js';
import { Account } from './auth/account.js';
import { storeBrowser } from './browser.js';
import { Handler } from './handler.js';
import { Notifier } from './notify/notifier.js';
import { openTarget } from './notify/targets.js';
import { wholeObject } from './operations/objects.js';
import { DEFAULT_ALGORITHM } from './payload/checksums.js';
import { Store } from './store/store.js';

const MAX_WARNINGS = 100;

const SERVER_OPTIONS = {
  // Node's default would cut a long upload after 300 s.
  requestTimeout: 0,
  headersTimeout: 60_000,
  // Longer than the pools of clients keep an idle connection, so that they close first.
  keepAliveTimeout: 125_000,
  // So that too much metadata gets S3's error, and not Node's.
  maxHeaderSize: 64 * 1024,
  keepAlive: true,
  noDelay: true,
};

function warningOnce({ log }: WorkerContext): (message: string) => void {
  const said = new Set<string>();
  return (message) => {
    if (said.has(message) || said.size >= MAX_WARNINGS) return;
    said.add(message);
    log.warn(message);
  };
}

function putSeed(store: Store, { bucket, key, contentType }: SeedObject, path: string): Promise<void> {
  const description = { key, metadata: { 'Content-Type': contentType } };
  return store.write({ chunks: createReadStream(path), algorithms: [DEFAULT_ALGORITHM] }, (written) =>
    store.commit({ op: 'putObject', bucket, object: wholeObject(description, written, DEFAULT_ALGORITHM) }),
  );
}

function contentsOf(store: Store): Stats {
  const buckets = [...store.buckets.values()];
  return {
    buckets: buckets.length,
    objects: buckets.reduce((sum, { objectCount }) => sum + objectCount, 0),
    bytes: buckets.reduce((sum, { bytes }) => sum + bytes, 0),
  };
}

async function listen(handler: Handler, context: WorkerContext): Promise<Server> {
  const { tls } = context;
  const server: Server = tls
    ? createTlsServer({ ...SERVER_OPTIONS, ...serverTls(tls) })
    : createServer(SERVER_OPTIONS);
  for (const event of ['request', 'checkExpectation'])
    server.on(event, (request, response) => handler.handle(request, response, false));
  server.on('checkContinue', (request, response) => handler.handle(request, response, true));
  await context.listen(server, 'api');
  return server;
}

export const start: StartWorker<EmbeddedConfig, S3Tuning> = async (config, context) => {
  const { url = '', accessKey = '', secretKey = '', region = '' } = context.peer(context.name).fields;
  const warn = warningOnce(context);
  const store = await Store.open(context.dataDir, (error) =>
    warn(`Could not tidy the data folder: ${error}`),
  );
  for (const bucket of config.buckets.filter((name) => !store.buckets.has(name))) {
    store.commit({ op: 'putBucket', bucket, settings: { createdMs: Date.now(), region } });
  }
  await loadSeed(config.seed, context, (object, path) => putSeed(store, object, path));

  const service = { store, region, warn, account: new Account(accessKey, secretKey) };
  const domains = [...config.domains, 'localhost', context.name, new URL(url).hostname];
  const notifier =
    config.notify && new Notifier(config.notify, await openTarget(config.notify, context), context);
  const handler = new Handler({ service, domains, notifier }, context, config);
  const server = await listen(handler, context);
  return {
    stats: () => ({
      ...contentsOf(store),
      ...handler.counts,
      faults: context.meter.counts.faults || undefined,
      events: notifier?.stats(),
      lastError: notifier?.trouble ?? handler.lastError,
    }),
    tune: (tuning) => handler.tune(tuning),
    routes: browseRoutes(storeBrowser(store)),
    async stop() {
      server.close().closeAllConnections();
      await Promise.all([store.close(), notifier?.close()]);
    },
  };
};
