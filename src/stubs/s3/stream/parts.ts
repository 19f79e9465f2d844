import { setImmediate as breathe } from 'node:timers/promises';

export const PART_BYTES = 8 * 1024 ** 2;

export type Chunks = Iterable<Buffer> | AsyncIterable<Buffer>;

export interface Part {
  /** Valid until the next part is asked for. */
  bytes: Buffer;
  last: boolean;
}

/** Gathers chunks into parts of one size, in one buffer. `expectedBytes` only saves memory on a small object. */
export async function* partsOf(
  chunks: Chunks,
  expectedBytes: number,
  partBytes = PART_BYTES,
): AsyncGenerator<Part> {
  let buffer = Buffer.allocUnsafe(Math.min(partBytes, expectedBytes));
  let filled = 0;
  for await (const chunk of chunks) {
    // Making content takes time, during which the clock and the other uploads must be served.
    if (filled > 0) await breathe();
    if (filled + chunk.length > buffer.length && buffer.length < partBytes) {
      buffer = Buffer.concat([buffer], Math.min(partBytes, 2 * (filled + chunk.length)));
    }
    for (let taken = 0; taken < chunk.length; ) {
      if (filled === partBytes) {
        yield { bytes: buffer, last: false };
        filled = 0;
      }
      const copied = chunk.copy(buffer, filled, taken);
      filled += copied;
      taken += copied;
    }
  }
  yield { bytes: buffer.subarray(0, filled), last: true };
}
