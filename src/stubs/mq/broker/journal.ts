import {
  closeSync,
  copyFileSync,
  existsSync,
  fstatSync,
  fsyncSync,
  openSync,
  readSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { type Entry, encodeBatch, FIRST_LINE, type PutEntry, readJournal } from './journal-format.js';

const SMALLEST_TO_COMPACT_BYTES = 16 * 1024 ** 2;
const ENTRY_BYTES = 200;
const COMPACTED_BATCH_BYTES = 1024 ** 2;

const sizeOf = (entry: PutEntry) => entry.encoded.length + ENTRY_BYTES;

/**
 * Persistent messages, as a file of what happened to them. It is written before any client is answered,
 * and left to the system to sync: that outlives the process, though not the machine.
 */
export class Journal {
  /** By sequence. */
  readonly live = new Map<number, PutEntry>();
  /** Where a damaged file was copied to, before all that followed the damage was dropped. */
  readonly damagedCopy?: string;
  private pending: Entry[] = [];
  private file: number;
  private fileBytes = 0;
  private liveBytes = 0;

  constructor(private readonly path: string) {
    if (existsSync(path) && this.replay().damaged) {
      this.damagedCopy = `${path}.damaged`;
      copyFileSync(path, this.damagedCopy);
    }
    this.file = this.rewrite();
  }

  /** Entries of one tick share a batch, which makes a transaction all or nothing. */
  add(entry: Entry): void {
    this.apply(entry);
    if (this.pending.push(entry) === 1) process.nextTick(() => this.flush());
  }

  flush(): void {
    if (this.pending.length === 0) return;
    this.append(this.file, encodeBatch(this.pending));
    this.pending = [];
    if (this.fileBytes < Math.max(SMALLEST_TO_COMPACT_BYTES, 2 * this.liveBytes)) return;
    closeSync(this.file);
    this.file = this.rewrite();
  }

  private apply(entry: Entry): void {
    if ('put' in entry) {
      this.live.set(entry.put, entry);
      this.liveBytes += sizeOf(entry);
      return;
    }
    const put = this.live.get('gone' in entry ? entry.gone : entry.backedOut);
    if (!put) return;
    if ('backedOut' in entry) put.backouts = entry.backouts;
    else if (this.live.delete(put.put)) this.liveBytes -= sizeOf(put);
  }

  private replay(): { damaged: boolean } {
    const file = openSync(this.path, 'r');
    const { size } = fstatSync(file);
    const read = (position: number, length: number) => {
      const bytes = Buffer.allocUnsafe(Math.min(length, size - position));
      return bytes.subarray(0, readSync(file, bytes, { position }));
    };
    try {
      return readJournal(read, this.path, (entry) => this.apply(entry));
    } finally {
      closeSync(file);
    }
  }

  /** Replaces the file with one of the live messages alone, and leaves that open. */
  private rewrite(): number {
    const draft = `${this.path}.new`;
    const file = openSync(draft, 'w', 0o600);
    this.fileBytes = 0;
    this.append(file, FIRST_LINE);
    let batch: PutEntry[] = [];
    let batchBytes = 0;
    for (const entry of this.live.values()) {
      batch.push(entry);
      batchBytes += sizeOf(entry);
      if (batchBytes < COMPACTED_BATCH_BYTES) continue;
      this.append(file, encodeBatch(batch));
      [batch, batchBytes] = [[], 0];
    }
    this.append(file, encodeBatch(batch));
    // Or a power cut could leave an empty file in place of the old one.
    fsyncSync(file);
    renameSync(draft, this.path);
    return file;
  }

  private append(file: number, bytes: Buffer): void {
    writeFileSync(file, bytes);
    this.fileBytes += bytes.length;
  }
}
