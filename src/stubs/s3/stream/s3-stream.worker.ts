import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../../base/errors.js';
import { Pacer } from '../../../behaviour/pace/pacer.js';
import type { StartWorker, WorkerContext } from '../../../worker/worker.js';
import type { StreamConfig, StreamTuning } from './config.js';
import { compileContent, formatOf } from './content.js';
import { Feed } from './feed.js';
import { Intents } from './intents.js';
import { Janitor } from './janitor.js';
import { compileKeys } from './keys.js';
import { Ledger } from './ledger.js';
import { PART_BYTES } from './parts.js';
import { isRefusal, Requests } from './requests.js';
import { Retention, retainFor } from './retention.js';
import { Store } from './store.js';
import { Uploader } from './uploader.js';

/** How long `up` waits for the first object. For a large one it is only long enough to hear a refusal. */
const FIRST_OBJECT_MS = { small: 5000, large: 1000 };
const DRAIN_MS = 3000;
/** A deletion takes two requests, so with this many it outruns the uploads on any store. */
const DELETIONS_PER_UPLOAD = 4;

async function assemble(config: StreamConfig, context: WorkerContext, note: (error: unknown) => void) {
  const { pace, timeoutMs } = config;
  const retain = config.retain && retainFor(config.retain, context.replica);
  const { extension, contentType } = formatOf(config);
  const [makeKey, makeContent] = await Promise.all([
    compileKeys(config.key, extension),
    compileContent(config),
  ]);
  const requests = new Requests({ timeoutMs, retryForMs: pace.catchUpMs }, context.signal, note);
  const store = new Store(context.peer(config.store), requests, config.contentType ?? contentType);
  const ledger = new Ledger(context.dataDir);
  const intents = new Intents(context.dataDir, ledger);
  const uploader = new Uploader(store, intents, context.signal);
  const atOnce = pace.concurrency * DELETIONS_PER_UPLOAD;
  const retention = retain && new Retention({ ...retain, atOnce }, ledger, store, context.dataDir);
  const feed = new Feed(config, context, { makeKey, makeContent, ledger, intents, uploader });
  const janitor = new Janitor(context, { intents, uploader, retention }, note);
  return { requests, store, intents, retention, feed, janitor };
}

export const start: StartWorker<StreamConfig, StreamTuning> = async (config, context) => {
  let lastError: unknown;
  const note = (error: unknown) => {
    lastError = error;
  };
  const { requests, store, intents, retention, feed, janitor } = await assemble(config, context, note);
  const send = (index: number) =>
    feed.send(index).catch((error: unknown) => {
      note(error);
      throw error;
    });
  // "Finished" promises that the ledger is whole and the retention holds.
  const finish = () => void janitor.tidy().then(context.finish);
  const pacer = new Pacer(config.pace, { ...context, finish }, send);
  void janitor.run();

  const size = config.size.maxBytes <= PART_BYTES ? 'small' : 'large';
  if (!feed.resumed) {
    await Promise.race([pacer.settled(), sleep(FIRST_OBJECT_MS[size])]);
    if (isRefusal(lastError)) throw lastError;
  }

  return {
    stats() {
      const { sent, ...paced } = pacer.stats();
      return {
        sent,
        bytes: feed.bytesSent,
        ...paced,
        retries: requests.retries,
        deleted: retention?.deleted,
        inDoubt: intents.inDoubt.size || undefined,
        lastError: lastError === undefined ? paced.lastError : messageOf(lastError),
      };
    },
    tune({ perMinute, kbSize = config.size }) {
      feed.resize(kbSize);
      pacer.tune(perMinute);
    },
    async stop() {
      await Promise.race([pacer.stop().then(() => janitor.tidy()), sleep(DRAIN_MS)]);
      store.close();
    },
  };
};
