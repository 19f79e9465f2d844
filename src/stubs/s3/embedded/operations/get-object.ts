import type { Call, Operation } from '../call.js';
import { isWanted } from '../protocol/conditions.js';
import { S3Error } from '../protocol/errors.js';
import { CONTENT_HEADERS } from '../protocol/metadata.js';
import { type ByteRange, parseRange } from '../protocol/range.js';
import { quoted, type ReplyHeaders } from '../protocol/reply.js';
import { asHeaderValue } from '../protocol/request.js';
import type { Checksum, StoredObject } from '../store/records.js';
import { checksumHeaders } from './objects.js';
import { partNumberIn } from './parts.js';

/** What is read of an object, and its checksum if that is known. No range means all of it. */
interface Selection {
  range?: ByteRange;
  checksum?: Checksum;
  partsCount?: number;
}

function selectPart({ pieces, checksum, uploadId }: StoredObject, number: number): Selection {
  const piece = pieces[number - 1];
  if (!piece)
    throw new S3Error('InvalidPartNumber', { PartNumberRequested: number, ActualPartCount: pieces.length });
  const start = pieces.slice(0, number - 1).reduce((sum, { size }) => sum + size, 0);
  return {
    range: { start, end: start + piece.size },
    checksum: { ...checksum, value: piece.checksums?.[checksum.algorithm] ?? checksum.value },
    partsCount: uploadId === undefined ? undefined : pieces.length,
  };
}

function select({ query, headers }: Call, object: StoredObject): Selection {
  if (query.has('partNumber')) {
    if ('range' in headers)
      throw new S3Error('InvalidRequest', 'Cannot specify both Range header and partNumber query parameter');
    return selectPart(object, partNumberIn(query));
  }
  const range = parseRange(headers.range, object.size);
  const isWhole = !range || range.end - range.start === object.size;
  return { range, checksum: isWhole ? object.checksum : undefined };
}

function overridesIn(query: URLSearchParams): ReplyHeaders {
  const overrides: ReplyHeaders = {};
  for (const name of CONTENT_HEADERS) {
    const value = query.get(`response-${name.toLowerCase()}`);
    if (value !== null) overrides[name] = asHeaderValue(name, value);
  }
  return overrides;
}

/** Also serves HEAD. */
export const getObject: Operation = (call) => {
  const { store, bucket, key, headers } = call;
  const object = store.bucket(bucket).object(key);
  const { metadata, size } = object;
  const validators = {
    ETag: quoted(object.etag),
    'Last-Modified': new Date(object.modifiedMs).toUTCString(),
  };
  if (!isWanted(object, headers)) {
    const caching = { 'Cache-Control': metadata['Cache-Control'], Expires: metadata.Expires };
    return { status: 304, headers: { ...validators, ...caching } };
  }
  const { range, checksum, partsCount } = select(call, object);
  const wantsChecksum = headers['x-amz-checksum-mode']?.toUpperCase() === 'ENABLED';
  // A 206 needs a Content-Range, which cannot describe an empty part.
  const isPartial = range !== undefined && range.end > range.start;
  return {
    status: isPartial ? 206 : 200,
    headers: {
      'Accept-Ranges': 'bytes',
      'Content-Type': 'binary/octet-stream',
      'Content-Range': isPartial ? `bytes ${range.start}-${range.end - 1}/${size}` : undefined,
      'x-amz-mp-parts-count': partsCount,
      'x-amz-storage-class': object.storageClass,
      'x-amz-tagging-count': object.tags?.length || undefined,
      ...validators,
      ...metadata,
      ...overridesIn(call.query),
      ...(wantsChecksum && checksum && checksumHeaders(checksum)),
    },
    length: range ? range.end - range.start : size,
    body: call.method === 'HEAD' ? undefined : store.read(object, range),
  };
};
