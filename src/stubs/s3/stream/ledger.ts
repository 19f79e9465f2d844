import { closeSync, constants, fstatSync, ftruncateSync, openSync, readSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import {
  checkHeader,
  LEDGER_FILE,
  LEDGER_HEADER,
  type LedgerEntry,
  parseEntry,
  type StoredObject,
  wholeLines,
} from './ledger-format.js';

/** More than any two lines, even with keys of 1,024 escaped characters. */
const WINDOW_BYTES = 64 * 1024;

/** The ledger as the stream keeps it. Writes are synchronous, so that a crash falls between two known steps. */
export class Ledger {
  last?: LedgerEntry;
  private readonly path: string;
  private readonly descriptor: number;
  private length: number;

  constructor(dataDir: string) {
    this.path = join(dataDir, LEDGER_FILE);
    this.descriptor = openSync(this.path, constants.O_RDWR | constants.O_CREAT, 0o600);
    this.length = fstatSync(this.descriptor).size;
    const [header] = this.linesFrom(0).lines;
    if (header !== undefined) checkHeader(header, this.path);
    const { lines, rest } = this.linesFrom(Math.max(0, this.length - WINDOW_BYTES));
    this.length -= rest.length;
    ftruncateSync(this.descriptor, this.length);
    if (this.length === 0) this.write(LEDGER_HEADER);
    else if (lines.length > 1) this.last = parseEntry(lines.at(-1) ?? '', this.path);
  }

  get totals(): { objects: number; bytes: number } {
    return { objects: this.last?.totalObjects ?? 0, bytes: this.last?.totalBytes ?? 0 };
  }

  append({ key, size, sha256, time, bucket, id }: StoredObject): void {
    const { objects, bytes } = this.totals;
    const entry = {
      key,
      size,
      sha256,
      time,
      bucket,
      id,
      totalObjects: objects + 1,
      totalBytes: bytes + size,
    };
    this.write(`${JSON.stringify(entry)}\n`);
    this.last = entry;
  }

  /** Some entries from an offset on, each with the offset of the next. */
  *entriesFrom(offset = LEDGER_HEADER.length): Generator<{ entry: LedgerEntry; next: number }> {
    let next = offset;
    for (const line of this.linesFrom(offset).lines) {
      next += Buffer.byteLength(line) + 1;
      yield { entry: parseEntry(line, this.path), next };
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private linesFrom(offset: number) {
    const window = Buffer.allocUnsafe(Math.max(0, Math.min(WINDOW_BYTES, this.length - offset)));
    return wholeLines(window.subarray(0, readSync(this.descriptor, window, 0, window.length, offset)));
  }

  /** Where a full disk takes only a part, the next line overwrites it. */
  private write(line: string): void {
    const bytes = Buffer.from(line);
    for (let done = 0; done < bytes.length; ) {
      done += writeSync(this.descriptor, bytes, done, bytes.length - done, this.length + done);
    }
    this.length += bytes.length;
  }
}
