import type { Call } from '../call.js';
import { S3Error } from '../protocol/errors.js';
import type { Content } from '../store/store.js';
import { ChunkDecoder, MIN_CHUNK_BYTES } from './aws-chunked.js';
import { type Algorithm, Digests, headerOf } from './checksums.js';
import { checkBody, type Expectations, expectationsIn } from './expectations.js';

/** Of one PUT, part or copy. */
export const MAX_UPLOAD_BYTES = 5 * 1024 ** 3;
/** Room for 10,000 parts with their checksums, or 1,000 of the longest keys with every byte escaped. */
const MAX_DOCUMENT_BYTES = 8 * 1024 ** 2;

const UNDERSIZED = `An upload had aws-chunked chunks under ${MIN_CHUNK_BYTES} bytes. It was taken, but S3 refuses them.`;

async function* unframed(call: Call, expected: Expectations): AsyncGenerator<Buffer> {
  if (expected.framing === 'signed' && !call.chain)
    throw new S3Error('InvalidRequest', 'Signed chunks need signature version 4.');
  const decoder = new ChunkDecoder(expected.framing === 'signed' ? call.chain : undefined);
  for await (const bytes of call.body()) yield* decoder.decode(bytes);
  const trailers = decoder.finish();
  if (expected.checksum) expected.checksum.value ??= trailers.get(headerOf(expected.checksum.algorithm));
  if (decoder.undersized) call.warn(UNDERSIZED);
}

function contentOf(call: Call, expected: Expectations, wanted: Algorithm[]): Content {
  const { framing, md5, sha256Hex, checksum } = expected;
  return {
    chunks: framing ? unframed(call, expected) : call.body(),
    algorithms: [...wanted, checksum?.algorithm, md5 ? 'MD5' : undefined, sha256Hex ? 'SHA256' : undefined],
    check: (size, actual) => checkBody(expected, size, actual),
  };
}

/** The body of a PUT, to be stored with the checksums that it declares and the `wanted` one. */
export function uploadedContent(call: Call, expected: Expectations, wanted: Algorithm): Content {
  const { headers } = call;
  if (!('content-length' in headers || 'transfer-encoding' in headers))
    throw new S3Error('MissingContentLength');
  if ((expected.size ?? 0) > MAX_UPLOAD_BYTES)
    throw new S3Error('EntityTooLarge', { ProposedSize: expected.size, MaxSizeAllowed: MAX_UPLOAD_BYTES });
  return contentOf(call, expected, [wanted]);
}

/** A body that is read whole: XML. */
export async function receiveText(call: Call, expected = expectationsIn(call.headers)): Promise<string> {
  const { chunks, algorithms, check } = contentOf(call, expected, []);
  const digests = new Digests(algorithms);
  const received: Buffer[] = [];
  for await (const chunk of chunks) {
    digests.update(chunk);
    if (Math.max(digests.size, expected.size ?? 0) > MAX_DOCUMENT_BYTES)
      throw new S3Error('MaxMessageLengthExceeded', { MaxMessageLengthBytes: MAX_DOCUMENT_BYTES });
    received.push(chunk);
  }
  check?.(digests.size, digests.finish());
  return Buffer.concat(received).toString();
}
