import { setTimeout as sleep } from 'node:timers/promises';

const SLICES_PER_SECOND = 20;

/**
 * Gives the same bytes in slices, each when a line of that speed would have carried it. It keeps to the clock,
 * so late timers do not add up.
 */
export async function* throttled(
  chunks: AsyncIterable<Buffer> | Iterable<Buffer>,
  bytesPerSecond: number,
): AsyncGenerator<Buffer> {
  const sliceBytes = Math.ceil(bytesPerSecond / SLICES_PER_SECOND);
  let dueAt = performance.now();
  for await (const chunk of chunks) {
    for (let offset = 0; offset < chunk.length; offset += sliceBytes) {
      const slice = chunk.subarray(offset, offset + sliceBytes);
      dueAt += (slice.length * 1000) / bytesPerSecond;
      const waitMs = dueAt - performance.now();
      if (waitMs > 0) await sleep(Math.ceil(waitMs));
      yield slice;
    }
  }
}
