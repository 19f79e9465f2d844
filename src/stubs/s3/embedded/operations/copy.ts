import type { Call, Operation } from '../call.js';
import { type Algorithm, parseAlgorithm } from '../payload/checksums.js';
import { MAX_UPLOAD_BYTES } from '../payload/receive.js';
import { isWanted, preconditionFailed } from '../protocol/conditions.js';
import { invalidArgument, notImplemented, S3Error } from '../protocol/errors.js';
import { type ByteRange, parseCopyRange } from '../protocol/range.js';
import { isoTime, quoted, xmlReply } from '../protocol/reply.js';
import { splitOnce } from '../protocol/request.js';
import { decodePath } from '../protocol/uri.js';
import type { StoredObject } from '../store/records.js';
import type { Content } from '../store/store.js';
import {
  checksumElements,
  checkVersion,
  checkWritable,
  commitObject,
  describedBy,
  wholeObject,
} from './objects.js';
import { algorithmOf, partElements, partNumberIn, storePart, uploadOf } from './parts.js';

export const COPY_SOURCE = 'x-amz-copy-source';

function sourceOf({ store, headers }: Call): StoredObject {
  const named = Buffer.from(headers[COPY_SOURCE] ?? '', 'latin1').toString();
  if (named.startsWith('arn:')) throw notImplemented('access points');
  const [path, version] = splitOnce(named, '?versionId=');
  const [bucket, key] = splitOnce(decodePath(path).replace(/^\//, ''), '/');
  if (!bucket || !key) throw invalidArgument(COPY_SOURCE, named, 'Expected the source as bucket/key.');
  checkVersion(version || undefined);
  const source = store.bucket(bucket).object(key);
  if (!isWanted(source, headers, `${COPY_SOURCE}-`)) {
    const byTag = `${COPY_SOURCE}-if-none-match` in headers;
    throw preconditionFailed(`${COPY_SOURCE}-${byTag ? 'If-None-Match' : 'If-Modified-Since'}`);
  }
  return source;
}

/** Hands the source's bytes to `write`, and lets go of them whatever happens. */
async function copying<Result>(
  { store }: Call,
  { source, range, algorithm }: { source: StoredObject; range: ByteRange; algorithm: Algorithm },
  write: (content: Content) => Promise<Result>,
): Promise<Result> {
  if (range.end - range.start > MAX_UPLOAD_BYTES)
    throw new S3Error(
      'InvalidRequest',
      `One copy takes ${MAX_UPLOAD_BYTES} bytes at most. Copy it in parts.`,
    );
  const bytes = store.read(source, range);
  try {
    return await write({ chunks: Buffer.isBuffer(bytes) ? [bytes] : bytes, algorithms: [algorithm] });
  } finally {
    if (!Buffer.isBuffer(bytes)) bytes.destroy();
  }
}

function replaces({ headers }: Call, what: 'metadata' | 'tagging'): boolean {
  const name = `x-amz-${what}-directive`;
  const directive = headers[name] ?? 'COPY';
  if (directive !== 'COPY' && directive !== 'REPLACE')
    throw invalidArgument(name, directive, `Unknown ${what} directive.`);
  return directive === 'REPLACE';
}

export const copyObject: Operation = async (call) => {
  const { store, bucket, key, headers } = call;
  checkWritable(call);
  const source = sourceOf(call);
  const description = describedBy(call);
  if (!replaces(call, 'metadata')) description.metadata = source.metadata;
  if (!replaces(call, 'tagging')) description.tags = source.tags;
  const asked = parseAlgorithm(headers['x-amz-checksum-algorithm']);
  const changes = replaces(call, 'metadata') || 'x-amz-storage-class' in headers || asked !== undefined;
  if (!changes && source === store.bucket(bucket).find(key))
    throw new S3Error(
      'InvalidRequest',
      'An object cannot be copied to itself without changing its metadata.',
    );
  const algorithm = asked ?? source.checksum.algorithm;
  const range = { start: 0, end: source.size };
  const { etag, modifiedMs, checksum } = await copying(call, { source, range, algorithm }, (content) =>
    store.write(content, (written) =>
      commitObject(call, wholeObject(description, written, algorithm), 'ObjectCreated:Copy'),
    ),
  );
  const result = { LastModified: isoTime(modifiedMs), ETag: quoted(etag), ...checksumElements(checksum) };
  return xmlReply('CopyObjectResult', result);
};

export const uploadPartCopy: Operation = async (call) => {
  const number = partNumberIn(call.query);
  const { upload } = uploadOf(call);
  const source = sourceOf(call);
  const range = parseCopyRange(call.headers[`${COPY_SOURCE}-range`], source.size);
  const part = await copying(call, { source, range, algorithm: algorithmOf(upload) }, (content) =>
    storePart(call, number, content),
  );
  return xmlReply('CopyPartResult', partElements(upload, part));
};
