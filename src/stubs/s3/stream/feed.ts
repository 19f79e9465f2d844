import { randomInt } from 'node:crypto';
import { join } from 'node:path';
import { Checkpoint } from '../../../behaviour/pace/checkpoint.js';
import { createRandom, randomInteger } from '../../../behaviour/random.js';
import type { WorkerContext } from '../../../worker/worker.js';
import type { SizeRange, StreamConfig } from './config.js';
import type { MakeContent } from './content.js';
import type { Intents } from './intents.js';
import type { MakeKey } from './keys.js';
import type { Ledger } from './ledger.js';
import { partsOf } from './parts.js';
import type { Uploader } from './uploader.js';

/** What must stay the same if the run is resumed after a crash. */
interface Run {
  seed: number;
  size: SizeRange;
  /** The ledger's totals from earlier runs. */
  before: Ledger['totals'];
}

interface FeedParts {
  makeKey: MakeKey;
  makeContent: MakeContent;
  ledger: Ledger;
  intents: Intents;
  uploader: Uploader;
}

/** One run's objects. Each depends only on the seed and its index, and so not on timing or concurrency. */
export class Feed {
  readonly resumed: boolean;
  private readonly checkpoint: Checkpoint<Run>;
  private readonly run: Run;

  constructor(
    private readonly config: StreamConfig,
    private readonly context: WorkerContext,
    private readonly parts: FeedParts,
  ) {
    const { dataDir, instance } = context;
    const seed = config.seed ?? context.seed ?? randomInt(2 ** 47);
    this.checkpoint = new Checkpoint(join(dataDir, 'runs', `${instance}.feed.json`));
    this.resumed = this.checkpoint.found !== undefined;
    this.run = this.checkpoint.found ?? { seed, size: config.size, before: parts.ledger.totals };
    this.checkpoint.save(this.run);
  }

  get bytesSent(): number {
    return this.parts.ledger.totals.bytes - this.run.before.bytes;
  }

  /**
   * A second run with the same seed repeats the bytes under new keys, and so overwrites nothing. A replica's own
   * ledger cannot tell runs apart: it is empty after a move to another node, or a change in the number of replicas.
   */
  private get keyLabel(): string | number {
    const { count, generation } = this.context.replica;
    return count > 1 && generation > 0 ? `generation ${generation}` : this.run.before.objects;
  }

  resize(size: SizeRange): void {
    this.run.size = size;
    this.checkpoint.save(this.run);
  }

  async send(index: number): Promise<void> {
    const { makeKey, makeContent, ledger, intents, uploader } = this.parts;
    const id = `${this.context.instance}-${index}`;
    // After a crash the pacer repeats what it had not yet counted, which may have arrived all the same.
    if (ledger.last?.id === id) return;
    const earlier = intents.inDoubt.get(id);
    if (earlier && (await uploader.settle(earlier))) return;

    const { seed, size } = this.run;
    const key = earlier?.key ?? makeKey(index, createRandom(seed, 'key', this.keyLabel, index));
    const random = createRandom(seed, 'content', index);
    const bytes = randomInteger(random, size.minBytes, size.maxBytes);
    await uploader.upload(
      { id, bucket: this.config.bucket, key },
      partsOf(makeContent(bytes, random), bytes),
    );
  }
}
