import type { Call, Operation } from '../call.js';
import { ALGORITHMS, type Algorithm, checksumOf, hexOf } from '../payload/checksums.js';
import { combineCrcs, isCrc } from '../payload/crc.js';
import { checkChecksum, type DeclaredChecksum, expectationsIn } from '../payload/expectations.js';
import { receiveText } from '../payload/receive.js';
import { S3Error } from '../protocol/errors.js';
import { quoted, unquoted, xmlReply } from '../protocol/reply.js';
import { type Headers, wholeNumberIn } from '../protocol/request.js';
import { parseXml, type XmlElement } from '../protocol/xml.js';
import type { OpenUpload } from '../store/bucket.js';
import type { Checksum, Part, StoredObject, Upload } from '../store/records.js';
import { checksumElements, commitObject, locationOf } from './objects.js';
import { algorithmOf, etagOf, uploadOf } from './parts.js';

const MIN_PART_BYTES = 5 * 1024 ** 2;

interface NamedPart {
  number: number;
  etag: string;
  element: XmlElement;
}

function partsNamedIn(text: string): NamedPart[] {
  const named = parseXml(text, 'CompleteMultipartUpload')
    .all('Part')
    .map((element) => ({
      number: Number(element.required('PartNumber').text),
      etag: unquoted(element.required('ETag').text),
      element,
    }));
  if (named.length === 0 || named.some(({ number }) => !Number.isInteger(number)))
    throw new S3Error('MalformedXML');
  if (named.some(({ number }, index) => number <= (named[index - 1]?.number ?? -1)))
    throw new S3Error('InvalidPartOrder');
  return named;
}

function findPart({ upload, parts }: OpenUpload, { number, etag, element }: NamedPart): Part {
  const part = parts.get(number);
  const given = (algorithm: Algorithm) => element.optional(`Checksum${algorithm}`)?.text;
  const differs = (algorithm: Algorithm) =>
    given(algorithm) && given(algorithm) !== part?.checksums[algorithm];
  if (!part || etagOf(part) !== etag || ALGORITHMS.some(differs))
    throw new S3Error('InvalidPart', { UploadId: upload.id, PartNumber: number, ETag: etag });
  if (upload.checksum?.type === 'COMPOSITE' && !given(upload.checksum.algorithm))
    throw new S3Error(
      'InvalidRequest',
      `The upload needs the ${upload.checksum.algorithm} of part ${number}.`,
    );
  return part;
}

/** The checksum of the parts' checksums. */
function compositeOf(algorithm: Algorithm, parts: Part[]): string {
  const digests = parts.map(({ checksums }) => Buffer.from(checksums[algorithm] ?? '', 'base64'));
  return checksumOf(algorithm, Buffer.concat(digests));
}

function checksumOfParts(upload: Upload, parts: Part[]): Checksum {
  const algorithm = algorithmOf(upload);
  if (upload.checksum?.type === 'COMPOSITE' || !isCrc(algorithm))
    return { algorithm, type: 'COMPOSITE', value: `${compositeOf(algorithm, parts)}-${parts.length}` };
  const crcs = parts.map(({ size, checksums }) => ({ size, checksum: checksums[algorithm] ?? '' }));
  return { algorithm, type: 'FULL_OBJECT', value: combineCrcs(algorithm, crcs) };
}

/** The parts stay where they are, so this takes no longer for a terabyte. */
function assemble(open: OpenUpload, named: NamedPart[]): StoredObject {
  const parts = named.map((part) => findPart(open, part));
  const small = parts.slice(0, -1).find(({ size }) => size < MIN_PART_BYTES);
  if (small) {
    const details = { ProposedSize: small.size, MinSizeAllowed: MIN_PART_BYTES, PartNumber: small.number };
    throw new S3Error('EntityTooSmall', details);
  }
  const { id, initiatedMs, ...description } = open.upload;
  return {
    ...description,
    size: parts.reduce((sum, { size }) => sum + size, 0),
    etag: `${hexOf(compositeOf('MD5', parts))}-${parts.length}`,
    // As on S3, an object dates from the start of its upload.
    modifiedMs: initiatedMs,
    checksum: checksumOfParts(open.upload, parts),
    pieces: parts,
    uploadId: id,
  };
}

function checkPromises(
  { size, checksum }: StoredObject,
  headers: Headers,
  declared?: DeclaredChecksum,
): void {
  if ((wholeNumberIn('x-amz-mp-object-size', headers['x-amz-mp-object-size']) ?? size) !== size)
    throw new S3Error(
      'InvalidRequest',
      `x-amz-mp-object-size is not the ${size} bytes that the parts add up to.`,
    );
  if ((headers['x-amz-checksum-type']?.toUpperCase() ?? checksum.type) !== checksum.type)
    throw new S3Error('BadDigest', `The upload was created with the ${checksum.type} checksum type.`);
  if (!declared) return;
  const bare = (value?: string) => value?.replace(/-\d+$/, '');
  checkChecksum({ ...declared, value: bare(declared.value) }, bare(checksum.value));
}

/** A client that missed the answer asks again, and S3 answers again. */
function alreadyCompleted({ store, bucket, key, query }: Call, named: NamedPart[]): StoredObject | undefined {
  const object = store.bucket(bucket).find(key);
  if (object?.uploadId !== query.get('uploadId') || object.pieces.length !== named.length) return undefined;
  return object.pieces.every(({ checksums }, index) => hexOf(checksums?.MD5) === named[index]?.etag)
    ? object
    : undefined;
}

export const completeMultipartUpload: Operation = async (call) => {
  // Here a checksum header speaks of the object, and not of the request's body.
  const { checksum: declared, ...ofBody } = expectationsIn(call.headers);
  const named = partsNamedIn(await receiveText(call, ofBody));
  let object = alreadyCompleted(call, named);
  if (!object) {
    object = assemble(uploadOf(call), named);
    checkPromises(object, call.headers, declared);
    commitObject(call, object, 'ObjectCreated:CompleteMultipartUpload');
  }
  return xmlReply('CompleteMultipartUploadResult', {
    Location: locationOf(call),
    Bucket: call.bucket,
    Key: call.key,
    ETag: quoted(object.etag),
    ...checksumElements(object.checksum),
  });
};
