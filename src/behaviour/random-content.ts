import { createCipheriv } from 'node:crypto';
import type { Random } from './random.js';

export const CHUNK_BYTES = 64 * 1024;

const ZEROS = Buffer.alloc(CHUNK_BYTES);
const ALPHABET = Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789');
const PAIRS = Uint16Array.from({ length: ALPHABET.length ** 2 }, (_, pair) => {
  const [first, second] = [pair % ALPHABET.length, Math.floor(pair / ALPHABET.length)];
  return ALPHABET.readUInt8(first) | (ALPHABET.readUInt8(second) << 8);
});

/** AES in counter mode: incompressible, the same everywhere for the same key, and made at gigabytes a second. */
export function* randomBytes(size: number, random: Random): Generator<Buffer> {
  const key = Buffer.alloc(16);
  for (let offset = 0; offset < key.length; offset += 4) key.writeUInt32LE(random() * 2 ** 32, offset);
  const cipher = createCipheriv('aes-128-ctr', key, ZEROS.subarray(0, 16));
  for (let left = size; left > 0; left -= CHUNK_BYTES) yield cipher.update(ZEROS.subarray(0, left));
}

/** Four characters from each 32 bits. A byte for each would make A to D a seventh more common than the rest. */
function spell(chunk: Buffer): Buffer {
  const words = new DataView(chunk.buffer, chunk.byteOffset, chunk.length);
  // Local, since a bundle turns a module's constants into variables, and dividing by one is several times slower.
  const [pairs, length] = [PAIRS, chunk.length];
  const count = 36 * 36;
  for (let offset = 0; offset < length; offset += 4) {
    const word = words.getInt32(offset, true) & 0x7fffffff;
    const low = pairs[word % count] ?? 0;
    const high = pairs[((word / count) | 0) % count] ?? 0;
    words.setInt32(offset, low | (high << 16), true);
  }
  return chunk;
}

export function* randomCharacters(size: number, random: Random): Generator<Buffer> {
  let left = size;
  for (const chunk of randomBytes(4 * Math.ceil(size / 4), random)) {
    yield spell(chunk).subarray(0, left);
    left -= chunk.length;
  }
}
