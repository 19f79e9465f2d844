export const STDOUT = 1;

const HEADER_BYTES = 8;
const LENGTH_AT = 4;

export interface Frame {
  /** 1 for standard output, 2 for standard error. */
  source: number;
  bytes: Buffer;
}

/** Splits the engine's multiplexed output. Unlike dockerode's own, it reads no faster than it is read. */
export async function* frames(chunks: AsyncIterable<Buffer> | Iterable<Buffer>): AsyncGenerator<Frame> {
  let rest: Buffer = Buffer.alloc(0);
  for await (const chunk of chunks) {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    while (rest.length >= HEADER_BYTES) {
      const end = HEADER_BYTES + rest.readUInt32BE(LENGTH_AT);
      if (rest.length < end) break;
      yield { source: rest.readUInt8(0), bytes: rest.subarray(HEADER_BYTES, end) };
      rest = rest.subarray(end);
    }
  }
}
