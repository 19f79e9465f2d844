import { OWNER } from '../auth/account.js';
import type { Call, Operation } from '../call.js';
import { type Algorithm, DEFAULT_ALGORITHM, headerOf, hexOf } from '../payload/checksums.js';
import { expectationsIn } from '../payload/expectations.js';
import { uploadedContent } from '../payload/receive.js';
import { invalidArgument, S3Error } from '../protocol/errors.js';
import { isoTime, quoted, xmlReply } from '../protocol/reply.js';
import { wholeNumberIn } from '../protocol/request.js';
import type { OpenUpload } from '../store/bucket.js';
import type { Part, Upload } from '../store/records.js';
import type { Content } from '../store/store.js';
import { pageLimit } from './list-query.js';

const MAX_PARTS = 10_000;

export function partNumberIn(query: URLSearchParams): number {
  const text = query.get('partNumber') ?? '';
  if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= MAX_PARTS) return Number(text);
  throw invalidArgument(
    'partNumber',
    text,
    `Part number must be an integer between 1 and ${MAX_PARTS}, inclusive`,
  );
}

export function uploadOf({ store, bucket, key, query }: Call): OpenUpload {
  return store.bucket(bucket).upload(key, query.get('uploadId') ?? '');
}

export const algorithmOf = (upload: Upload): Algorithm => upload.checksum?.algorithm ?? DEFAULT_ALGORITHM;

export const etagOf = (part: Part) => hexOf(part.checksums.MD5);

export function partElements({ checksum }: Upload, part: Part) {
  return {
    LastModified: isoTime(part.modifiedMs),
    ETag: quoted(etagOf(part)),
    ...(checksum && { [`Checksum${checksum.algorithm}`]: part.checksums[checksum.algorithm] }),
  };
}

export function uploadElements({ id, storageClass, checksum }: Upload) {
  return {
    UploadId: id,
    Initiator: OWNER,
    Owner: OWNER,
    StorageClass: storageClass ?? 'STANDARD',
    ChecksumAlgorithm: checksum?.algorithm,
    ChecksumType: checksum?.type,
  };
}

export function storePart(call: Call, number: number, content: Content): Promise<Part> {
  const { store, bucket } = call;
  return store.write(content, (written) => {
    const part = { ...written, number, modifiedMs: Date.now() };
    // Looked up anew, since it may have been aborted while the part was on its way.
    store.commit({ op: 'putPart', bucket, uploadId: uploadOf(call).upload.id, part });
    return part;
  });
}

export const uploadPart: Operation = async (call) => {
  const number = partNumberIn(call.query);
  const { upload } = uploadOf(call);
  const expected = expectationsIn(call.headers);
  const algorithm = expected.checksum?.algorithm ?? upload.checksum?.algorithm;
  if (upload.checksum && algorithm !== upload.checksum.algorithm)
    throw new S3Error(
      'InvalidRequest',
      `The upload takes ${upload.checksum.algorithm} checksums, not ${algorithm}.`,
    );
  const part = await storePart(call, number, uploadedContent(call, expected, algorithmOf(upload)));
  const checksum = algorithm && { [headerOf(algorithm)]: part.checksums[algorithm] };
  return { headers: { ETag: quoted(etagOf(part)), ...checksum } };
};

export const listParts: Operation = (call) => {
  const { bucket, key, query } = call;
  const { upload, parts } = uploadOf(call);
  const limit = pageLimit(query, 'max-parts');
  const marker = wholeNumberIn('part-number-marker', query.get('part-number-marker') || undefined) ?? 0;
  const following = [...parts.values()]
    .filter(({ number }) => number > marker)
    .sort((a, b) => a.number - b.number);
  const listed = following.slice(0, limit);
  return xmlReply('ListPartsResult', {
    Bucket: bucket,
    Key: key,
    ...uploadElements(upload),
    PartNumberMarker: marker,
    NextPartNumberMarker: listed.at(-1)?.number ?? 0,
    MaxParts: limit,
    IsTruncated: limit > 0 && following.length > limit,
    Part: listed.map((part) => ({ PartNumber: part.number, ...partElements(upload, part), Size: part.size })),
  });
};
