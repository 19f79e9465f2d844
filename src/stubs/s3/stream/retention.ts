import { join } from 'node:path';
import { Checkpoint } from '../../../behaviour/pace/checkpoint.js';
import { type Replica, shareOf } from '../../../worker/replica.js';
import type { Retain } from './config.js';
import type { Ledger } from './ledger.js';
import type { LedgerEntry } from './ledger-format.js';
import type { Store } from './store.js';

/** Pure. The newest object is kept even if it alone is above `bytes`, or no reader would ever see one. */
export function hasExpired(entry: LedgerEntry, newest: LedgerEntry, retain: Retain, now: number): boolean {
  const { ageMs = Infinity, count = Infinity, bytes = Infinity } = retain;
  const newer = newest.totalObjects - entry.totalObjects;
  const bytesFromHere = newest.totalBytes - entry.totalBytes + entry.size;
  return now - Date.parse(entry.time) > ageMs || newer >= count || (newer > 0 && bytesFromHere > bytes);
}

/** Each replica deletes only what it stored, so it keeps its part of the limits. */
export function retainFor({ ageMs, count, bytes }: Retain, replica: Replica): Retain {
  return { ageMs, count: count && shareOf(count, replica), bytes: bytes && shareOf(bytes, replica) };
}

/** Deletes the oldest objects. It follows the ledger with one offset, so its memory and its start never grow. */
export class Retention {
  deleted = 0;
  private readonly checkpoint: Checkpoint<{ offset: number }>;
  private offset?: number;

  constructor(
    private readonly retain: Retain & { atOnce: number },
    private readonly ledger: Ledger,
    private readonly store: Store,
    dataDir: string,
  ) {
    this.checkpoint = new Checkpoint(join(dataDir, 'retention.json'));
    this.offset = this.checkpoint.found?.offset;
  }

  /** Deletes one batch, and gives false if nothing had expired. */
  async trim(): Promise<boolean> {
    const { ledger, retain } = this;
    const expired: LedgerEntry[] = [];
    let offset: number | undefined;
    for (const { entry, next } of ledger.entriesFrom(this.offset)) {
      if (expired.length === retain.atOnce || !hasExpired(entry, ledger.last ?? entry, retain, Date.now()))
        break;
      expired.push(entry);
      offset = next;
    }
    if (offset === undefined) return false;
    const results = await Promise.allSettled(expired.map((entry) => this.remove(entry)));
    for (const result of results) if (result.status === 'rejected') throw result.reason;
    this.offset = offset;
    this.checkpoint.save({ offset });
    return true;
  }

  /** By now its key may hold a newer object, or someone else's. */
  private async remove(entry: LedgerEntry): Promise<void> {
    if (!(await this.store.storedAt(entry))) return;
    await this.store.delete(entry);
    this.deleted++;
  }
}
