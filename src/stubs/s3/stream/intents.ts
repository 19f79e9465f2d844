import { mkdirSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { Checkpoint } from '../../../behaviour/pace/checkpoint.js';
import type { Ledger } from './ledger.js';

/** What is about to be asked of the store. */
export interface Intent {
  id: string;
  bucket: string;
  key: string;
  uploadId?: string;
  /** Known before the request that makes the object appear. */
  content?: { size: number; sha256: string };
}

/** A file that holds one intent after another. Making and removing one for each upload would slow the stream. */
type Slot = Checkpoint<Intent | null>;

/**
 * Uploads whose outcome is not in the ledger. One that outlives its upload is _in doubt_: after a crash or a lost
 * answer, only the store knows whether the object is there.
 */
export class Intents {
  readonly inDoubt = new Map<string, Intent>();
  private readonly folder: string;
  private readonly taken = new Map<string, Slot>();
  private readonly free: Slot[] = [];

  constructor(
    dataDir: string,
    private readonly ledger: Ledger,
  ) {
    this.folder = join(dataDir, 'intents');
    mkdirSync(this.folder, { recursive: true });
    for (let left = readdirSync(this.folder).length; left > 0; left--) this.recover(this.nextSlot());
  }

  declare(intent: Intent): void {
    const slot = this.taken.get(intent.id) ?? this.free.pop() ?? this.nextSlot();
    this.taken.set(intent.id, slot);
    slot.save(intent);
  }

  fulfil({ id, bucket, key, content }: Intent, time: Date): void {
    if (content) this.ledger.append({ id, bucket, key, ...content, time: time.toISOString() });
    this.drop(id);
  }

  drop(id: string): void {
    this.inDoubt.delete(id);
    const slot = this.taken.get(id);
    if (!slot) return;
    slot.save(null);
    this.taken.delete(id);
    this.free.push(slot);
  }

  private nextSlot(): Slot {
    return new Checkpoint(join(this.folder, String(this.taken.size + this.free.length)));
  }

  private recover(slot: Slot): void {
    const { found } = slot;
    if (!found) return void this.free.push(slot);
    this.taken.set(found.id, slot);
    // The crash came between the two steps of `fulfil`.
    if (found.id === this.ledger.last?.id) this.drop(found.id);
    else this.inDoubt.set(found.id, found);
  }
}
