import { createHash } from 'node:crypto';
import {
  createCRC32,
  createCRC64,
  createXXHash3,
  createXXHash64,
  createXXHash128,
  type IHasher,
} from 'hash-wasm';
import { S3Error } from '../protocol/errors.js';
import { CRC_POLYNOMIALS } from './crc.js';

interface Hasher {
  update(bytes: Buffer): void;
  digest(): Buffer;
}

/** One WebAssembly instance serves every upload in flight, each of which keeps only its few bytes of state. */
function sharing(instance: IHasher): () => Hasher {
  const initial = instance.init().save();
  return () => {
    let state = initial;
    return {
      update(bytes) {
        state = instance.load(state).update(bytes).save();
      },
      digest: () => Buffer.from(instance.load(state).digest('binary')),
    };
  };
}

const HASHERS = {
  CRC32: sharing(await createCRC32(Number(CRC_POLYNOMIALS.CRC32))),
  CRC32C: sharing(await createCRC32(Number(CRC_POLYNOMIALS.CRC32C))),
  CRC64NVME: sharing(await createCRC64(CRC_POLYNOMIALS.CRC64NVME.toString(16))),
  MD5: (): Hasher => createHash('md5'),
  SHA1: (): Hasher => createHash('sha1'),
  SHA256: (): Hasher => createHash('sha256'),
  SHA512: (): Hasher => createHash('sha512'),
  XXHASH3: sharing(await createXXHash3()),
  XXHASH64: sharing(await createXXHash64()),
  XXHASH128: sharing(await createXXHash128()),
};

export type Algorithm = keyof typeof HASHERS;

/** In base64. */
export type Checksums = Partial<Record<Algorithm, string>>;

export const ALGORITHMS = Object.keys(HASHERS) as Algorithm[];

/** What S3 gives an object that came without a checksum. */
export const DEFAULT_ALGORITHM: Algorithm = 'CRC64NVME';

export const headerOf = (algorithm: Algorithm) => `x-amz-checksum-${algorithm.toLowerCase()}`;

export function parseAlgorithm(name: string | undefined): Algorithm | undefined {
  if (name === undefined) return undefined;
  const algorithm = ALGORITHMS.find((known) => known === name.toUpperCase());
  if (algorithm) return algorithm;
  throw new S3Error('InvalidRequest', `The checksum algorithm must be one of ${ALGORITHMS.join(', ')}.`);
}

export function checksumOf(algorithm: Algorithm, bytes: Buffer): string {
  const hasher = HASHERS[algorithm]();
  hasher.update(bytes);
  return hasher.digest().toString('base64');
}

export const hexOf = (base64 = '') => Buffer.from(base64, 'base64').toString('hex');

/** Takes several checksums of one stream. */
export class Digests {
  size = 0;
  private readonly hashers: [Algorithm, Hasher][];

  constructor(algorithms: (Algorithm | undefined)[]) {
    this.hashers = ALGORITHMS.filter((name) => algorithms.includes(name)).map((name) => [
      name,
      HASHERS[name](),
    ]);
  }

  update(bytes: Buffer): void {
    this.size += bytes.length;
    for (const [, hasher] of this.hashers) hasher.update(bytes);
  }

  finish(): Checksums {
    return Object.fromEntries(
      this.hashers.map(([name, hasher]) => [name, hasher.digest().toString('base64')]),
    );
  }
}
