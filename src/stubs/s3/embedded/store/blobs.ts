import {
  closeSync,
  mkdirSync,
  openSync,
  readdirSync,
  readSync,
  rmSync,
  writeFile,
  writeFileSync,
} from 'node:fs';
import { open, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { promisify } from 'node:util';
import type { ByteRange } from '../protocol/range.js';
import type { Piece } from './records.js';

const FOLDERS = 64;
/** Up to this much goes to or from the page cache directly, which is quicker than a trip to the thread pool. */
const BLOCK_BYTES = 256 * 1024;

const append = promisify(writeFile);

type Slice = ByteRange & { blob: number };

function slicesOf(pieces: Piece[], { start, end }: ByteRange): Slice[] {
  let offset = 0;
  const slices = pieces.map(({ blob, size }) => {
    const slice = { blob, start: Math.max(0, start - offset), end: Math.min(size, end - offset) };
    offset += size;
    return slice;
  });
  return slices.filter((slice) => slice.start < slice.end);
}

/** The files that hold data. They are named by number, so no key ever becomes a path. */
export class Blobs {
  private next = 0;
  /** A blob outlives its object for as long as someone reads it. */
  private readonly reading = new Map<number, { readers: number; removed: boolean }>();

  /** Removes every file but those `inUse`: what a crash left of unfinished writes and deletes. */
  constructor(
    private readonly root: string,
    inUse: ReadonlySet<number>,
    private readonly onError: (error: unknown) => void,
  ) {
    for (const blob of inUse) this.next = Math.max(this.next, blob + 1);
    for (let index = 0; index < FOLDERS; index++) {
      const folder = join(root, String(index));
      mkdirSync(folder, { recursive: true });
      for (const name of readdirSync(folder)) {
        if (/^\d+$/.test(name) && !inUse.has(Number(name))) rmSync(join(folder, name));
      }
    }
  }

  /** Leaves nothing behind if it fails. */
  async write(
    chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
    observe: (chunk: Buffer) => void,
  ): Promise<number> {
    const blob = this.next++;
    const file = openSync(this.pathOf(blob), 'w', 0o600);
    try {
      const block: Buffer[] = [];
      let blockBytes = 0;
      for await (const chunk of chunks) {
        observe(chunk);
        block.push(chunk);
        blockBytes += chunk.length;
        if (blockBytes < BLOCK_BYTES) continue;
        await append(file, Buffer.concat(block.splice(0)));
        blockBytes = 0;
      }
      for (const chunk of block) writeFileSync(file, chunk);
      return blob;
    } catch (error) {
      this.remove(blob);
      throw error;
    } finally {
      closeSync(file);
    }
  }

  /** A stream must be read to its end or destroyed. */
  read(pieces: Piece[], range: ByteRange): Buffer | Readable {
    const slices = slicesOf(pieces, range);
    const [first, second] = slices;
    if (!first) return Buffer.alloc(0);
    if (!second && range.end - range.start <= BLOCK_BYTES) return this.readAtOnce(first);
    const releases = slices.map(({ blob }) => this.hold(blob));
    return Readable.from(this.blocksOf(slices), { objectMode: false }).once('close', () => {
      for (const release of releases) release();
    });
  }

  remove(blob: number): void {
    const held = this.reading.get(blob);
    if (held) held.removed = true;
    else unlink(this.pathOf(blob)).catch(this.onError);
  }

  private hold(blob: number): () => void {
    const held = this.reading.get(blob) ?? { readers: 0, removed: false };
    this.reading.set(blob, held);
    held.readers++;
    return () => {
      if (--held.readers > 0) return;
      this.reading.delete(blob);
      if (held.removed) this.remove(blob);
    };
  }

  private readAtOnce({ blob, start, end }: Slice): Buffer {
    const file = openSync(this.pathOf(blob), 'r');
    try {
      const bytes = Buffer.allocUnsafe(end - start);
      this.checkRead(blob, readSync(file, bytes, 0, bytes.length, start), bytes.length);
      return bytes;
    } finally {
      closeSync(file);
    }
  }

  private async *blocksOf(slices: Slice[]): AsyncGenerator<Buffer> {
    for (const { blob, start, end } of slices) {
      await using file = await open(this.pathOf(blob));
      for (let position = start; position < end; position += BLOCK_BYTES) {
        const block = Buffer.allocUnsafe(Math.min(BLOCK_BYTES, end - position));
        this.checkRead(blob, (await file.read(block, 0, block.length, position)).bytesRead, block.length);
        yield block;
      }
    }
  }

  private checkRead(blob: number, bytesRead: number, wanted: number): void {
    if (bytesRead < wanted) throw new Error(`${this.pathOf(blob)} is shorter than when it was written.`);
  }

  private pathOf(blob: number): string {
    return `${this.root}/${blob % FOLDERS}/${blob}`;
  }
}
