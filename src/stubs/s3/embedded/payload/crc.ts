/** Bit-reversed. */
export const CRC_POLYNOMIALS = { CRC32: 0xedb88320n, CRC32C: 0x82f63b78n, CRC64NVME: 0x9a6c9329ac4bc9b5n };

type Crc = keyof typeof CRC_POLYNOMIALS;

export const isCrc = (algorithm: string): algorithm is Crc => algorithm in CRC_POLYNOMIALS;

/**
 * The CRC of a whole from those of its parts, in base64, so that completing an upload reads no data.
 * Appending n bytes multiplies a CRC by x^(8n), modulo the polynomial.
 */
export function combineCrcs(crc: Crc, parts: { size: number; checksum: string }[]): string {
  const polynomial = CRC_POLYNOMIALS[crc];
  const width = polynomial.toString(2).length;
  const one = 1n << BigInt(width - 1);

  function multiply(a: bigint, b: bigint): bigint {
    let product = 0n;
    for (let bit = one, term = b; bit > 0n; bit >>= 1n) {
      if (a & bit) product ^= term;
      term = term & 1n ? (term >> 1n) ^ polynomial : term >> 1n;
    }
    return product;
  }

  const shifts = new Map([
    [0, one],
    [1, one >> 8n],
  ]);
  function shiftBy(bytes: number): bigint {
    const half = Math.floor(bytes / 2);
    const shift = shifts.get(bytes) ?? multiply(shiftBy(half), shiftBy(bytes - half));
    shifts.set(bytes, shift);
    return shift;
  }

  let whole = 0n;
  for (const { size, checksum } of parts) {
    whole = multiply(whole, shiftBy(size)) ^ BigInt(`0x${Buffer.from(checksum, 'base64').toString('hex')}`);
  }
  return Buffer.from(whole.toString(16).padStart(width / 4, '0'), 'hex').toString('base64');
}
