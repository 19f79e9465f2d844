// What the headers of a request promise of its body.
import { UNSIGNED_PAYLOAD } from '../auth/claim.js';
import { invalidArgument, S3Error } from '../protocol/errors.js';
import { type Headers, wholeNumberIn } from '../protocol/request.js';
import { ALGORITHMS, type Algorithm, type Checksums, checksumOf, headerOf, hexOf } from './checksums.js';

export interface DeclaredChecksum {
  algorithm: Algorithm;
  /** Undefined where it follows in a trailer. */
  value?: string;
}

export interface Expectations {
  framing?: 'signed' | 'unsigned';
  size?: number;
  md5?: string;
  sha256Hex?: string;
  checksum?: DeclaredChecksum;
}

const FRAMINGS = new Map<string, Expectations['framing']>([
  ['STREAMING-UNSIGNED-PAYLOAD-TRAILER', 'unsigned'],
  ['STREAMING-AWS4-HMAC-SHA256-PAYLOAD', 'signed'],
  ['STREAMING-AWS4-HMAC-SHA256-PAYLOAD-TRAILER', 'signed'],
]);

const HEADERS = ALGORITHMS.map((algorithm) => ({ algorithm, header: headerOf(algorithm) }));

function isWellFormed(algorithm: Algorithm, value: string): boolean {
  const bytes = Buffer.from(value, 'base64');
  const rightSize = Buffer.byteLength(checksumOf(algorithm, Buffer.alloc(0)), 'base64');
  return bytes.length === rightSize && bytes.toString('base64') === value;
}

function declaredChecksum(headers: Headers): DeclaredChecksum | undefined {
  const trailer = headers['x-amz-trailer']?.toLowerCase();
  const [first, second] = HEADERS.filter(({ header }) => header in headers || header === trailer);
  if (second) throw new S3Error('InvalidRequest', 'Expecting a single x-amz-checksum- header.');
  if (trailer !== undefined && first?.header !== trailer)
    throw new S3Error('InvalidRequest', 'The value specified in the x-amz-trailer header is not supported');
  return first && { algorithm: first.algorithm, value: headers[first.header] };
}

export function expectationsIn(headers: Headers): Expectations {
  const mode = headers['x-amz-content-sha256'] ?? UNSIGNED_PAYLOAD;
  const framing = FRAMINGS.get(mode);
  const sha256Hex = /^[\da-f]{64}$/i.test(mode) ? mode.toLowerCase() : undefined;
  if (!framing && !sha256Hex && mode !== UNSIGNED_PAYLOAD)
    throw invalidArgument(
      'x-amz-content-sha256',
      mode,
      'Expected a SHA-256, UNSIGNED-PAYLOAD or a STREAMING mode.',
    );
  const md5 = headers['content-md5'];
  if (md5 !== undefined && !isWellFormed('MD5', md5))
    throw new S3Error('InvalidDigest', { 'Content-MD5': md5 });
  const sizeHeader = framing ? 'x-amz-decoded-content-length' : 'content-length';
  const size = wholeNumberIn(sizeHeader, headers[sizeHeader]);
  return { framing, size, md5, sha256Hex, checksum: declaredChecksum(headers) };
}

export function checkChecksum({ algorithm, value }: DeclaredChecksum, actual: string | undefined): void {
  if (value === undefined) throw new S3Error('MalformedTrailerError');
  if (value === actual) return;
  if (!isWellFormed(algorithm, value))
    throw new S3Error('InvalidRequest', `Value for ${headerOf(algorithm)} header is invalid.`);
  throw new S3Error('BadDigest', `The ${algorithm} you specified did not match the calculated checksum.`);
}

export function checkBody(expected: Expectations, size: number, actual: Checksums): void {
  if (expected.size !== undefined && expected.size !== size) throw new S3Error('IncompleteBody');
  if (expected.sha256Hex !== undefined && expected.sha256Hex !== hexOf(actual.SHA256)) {
    const details = {
      ClientComputedContentSHA256: expected.sha256Hex,
      S3ComputedContentSHA256: hexOf(actual.SHA256),
    };
    throw new S3Error('XAmzContentSHA256Mismatch', details);
  }
  if (expected.md5 !== undefined && expected.md5 !== actual.MD5)
    throw new S3Error('BadDigest', { ExpectedDigest: expected.md5, CalculatedDigest: actual.MD5 });
  if (expected.checksum) checkChecksum(expected.checksum, actual[expected.checksum.algorithm]);
}
