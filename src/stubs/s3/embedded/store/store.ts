import { join } from 'node:path';
import type { Readable } from 'node:stream';
import { type Algorithm, type Checksums, Digests } from '../payload/checksums.js';
import { S3Error } from '../protocol/errors.js';
import type { ByteRange } from '../protocol/range.js';
import { Blobs } from './blobs.js';
import { Bucket } from './bucket.js';
import { Journal } from './journal.js';
import type { Change, Piece, StoredObject } from './records.js';
import { Reserve } from './reserve.js';

/** The journal is rewritten when it is twice as long as it need be, and this much more. */
const JOURNAL_SLACK = 10_000;

/** Bytes to store. */
export interface Content {
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>;
  /** The checksums to take, besides MD5. */
  algorithms: (Algorithm | undefined)[];
  /** Throws if they are not the bytes that were promised. */
  check?(size: number, checksums: Checksums): void;
}

export type Written = Piece & { checksums: Checksums };

type Buckets = Map<string, Bucket>;

function apply(buckets: Buckets, change: Change): Piece[] {
  const { bucket: name } = change;
  if (change.op === 'putBucket' && !buckets.has(name)) buckets.set(name, new Bucket(name, change.settings));
  const freed = buckets.get(name)?.apply(change) ?? [];
  if (change.op === 'deleteBucket') buckets.delete(name);
  return freed;
}

const changesOf = (buckets: Buckets) => [...buckets.values()].flatMap((bucket) => [...bucket.changes()]);

function blobsOf(change: Change): number[] {
  if (change.op === 'putPart') return [change.part.blob];
  return change.op === 'putObject' ? change.object.pieces.map(({ blob }) => blob) : [];
}

/**
 * Data goes into a new file, and becomes an object with one line in the journal. So a reader sees the old
 * object or the new, and whatever was acknowledged is there after a crash.
 */
export class Store {
  private rewriting?: Promise<void>;

  private constructor(
    readonly buckets: Buckets,
    private readonly journal: Journal<Change>,
    private readonly blobs: Blobs,
    private readonly reserve: Reserve,
    private readonly onError: (error: unknown) => void,
    private rewriteAt: number,
  ) {}

  /** `onError` hears of housekeeping that failed. */
  static async open(folder: string, onError: (error: unknown) => void): Promise<Store> {
    const buckets: Buckets = new Map();
    const journal = new Journal<Change>(join(folder, 'journal.jsonl'));
    await journal.replay((change) => apply(buckets, change));
    const changes = changesOf(buckets);
    const blobs = new Blobs(join(folder, 'blobs'), new Set(changes.flatMap(blobsOf)), onError);
    const reserve = new Reserve(join(folder, 'reserve'));
    return new Store(buckets, journal, blobs, reserve, onError, 2 * changes.length + JOURNAL_SLACK);
  }

  bucket(name: string): Bucket {
    const bucket = this.buckets.get(name);
    if (!bucket) throw new S3Error('NoSuchBucket', { BucketName: name });
    return bucket;
  }

  commit(change: Change): void {
    const append = () => this.journal.append(change);
    const recorded = change.op.startsWith('delete') ? this.reserve.spendOn(append) : append();
    for (const { blob } of apply(this.buckets, recorded)) this.blobs.remove(blob);
    if (this.journal.entries >= this.rewriteAt) this.rewriting ??= this.rewriteJournal();
  }

  /** Writes the content and hands it to `keep`, which commits a change that refers to it, or throws. */
  async write<Kept>({ chunks, algorithms, check }: Content, keep: (written: Written) => Kept): Promise<Kept> {
    this.reserve.refill();
    const digests = new Digests(['MD5', ...algorithms]);
    const blob = await this.blobs.write(chunks, (chunk) => digests.update(chunk));
    try {
      const checksums = digests.finish();
      check?.(digests.size, checksums);
      return keep({ blob, size: digests.size, checksums });
    } catch (error) {
      this.blobs.remove(blob);
      throw error;
    }
  }

  /** Call it in the turn in which the object was looked up. It then stays readable, whatever happens to its key. */
  read(object: StoredObject, range: ByteRange = { start: 0, end: object.size }): Buffer | Readable {
    return this.blobs.read(object.pieces, range);
  }

  async close(): Promise<void> {
    await this.rewriting;
    this.journal.close();
  }

  private async rewriteJournal(): Promise<void> {
    await this.journal.rewrite(changesOf(this.buckets)).catch(this.onError);
    this.rewriteAt = 2 * this.journal.entries + JOURNAL_SLACK;
    this.rewriting = undefined;
  }
}
