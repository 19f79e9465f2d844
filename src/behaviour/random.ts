import { createHash, randomBytes } from 'node:crypto';

/** A number from 0 up to, and not including, 1. */
export type Random = () => number;

/**
 * The sfc32 generator. The same seed and labels give the same numbers on every machine and in every
 * release; with no seed they differ each time.
 */
export function createRandom(seed?: number, ...labels: (string | number)[]): Random {
  const state =
    seed === undefined
      ? randomBytes(16)
      : createHash('sha256')
          .update(JSON.stringify([seed, ...labels]))
          .digest();
  let a = state.readInt32LE(0);
  let b = state.readInt32LE(4);
  let c = state.readInt32LE(8);
  let counter = state.readInt32LE(12);
  return () => {
    const next = (a + b + counter) | 0;
    counter = (counter + 1) | 0;
    a = b ^ (b >>> 9);
    b = (c + (c << 3)) | 0;
    c = (((c << 21) | (c >>> 11)) + next) | 0;
    return (next >>> 0) / 2 ** 32;
  };
}

/** Both ends are included. */
export function randomInteger(random: Random, min: number, max: number): number {
  return min + Math.floor(random() * (max - min + 1));
}

export function randomUuid(random: Random): string {
  const bytes = Buffer.allocUnsafe(16);
  for (let offset = 0; offset < 16; offset += 4) bytes.writeUInt32BE(random() * 2 ** 32, offset);
  bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x40, 6);
  bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
  return bytes.toString('hex').replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
}
