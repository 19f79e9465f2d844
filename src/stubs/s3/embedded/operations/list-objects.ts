import { OWNER } from '../auth/account.js';
import type { Call, Operation } from '../call.js';
import { invalidArgument } from '../protocol/errors.js';
import { isoTime, quoted, xmlReply } from '../protocol/reply.js';
import { listQuery } from './list-query.js';

/** Tells a token of ours from any other text. */
const TOKEN_MARK = 'after:';

const tokenFor = (key: string) => Buffer.from(TOKEN_MARK + key).toString('base64url');

function keyInToken(token: string): string {
  const key = Buffer.from(token, 'base64url').toString().slice(TOKEN_MARK.length);
  if (tokenFor(key) === token) return key;
  throw invalidArgument('continuation-token', token, 'The continuation token provided is incorrect');
}

function list({ store, bucket, query }: Call, after: string, withOwner = true) {
  const { encode, summary, ...asked } = listQuery(query, 'max-keys');
  const page = store.bucket(bucket).list({ ...asked, after });
  const entries = page.items.map(({ key, modifiedMs, etag, checksum, size, storageClass }) => ({
    Key: encode(key),
    LastModified: isoTime(modifiedMs),
    ETag: quoted(etag),
    ChecksumAlgorithm: checksum.algorithm,
    ChecksumType: checksum.type,
    Size: size,
    Owner: withOwner ? OWNER : undefined,
    StorageClass: storageClass ?? 'STANDARD',
  }));
  return { ...asked, page, entries, encode, head: { Name: bucket, MaxKeys: asked.limit, ...summary(page) } };
}

const listV1: Operation = (call) => {
  const marker = call.query.get('marker') ?? '';
  const { head, page, entries, encode, prefix, delimiter } = list(call, marker);
  return xmlReply('ListBucketResult', {
    ...head,
    // This listing alone leaves it as it is, and so botocore does not decode it.
    Prefix: prefix,
    Marker: encode(marker),
    NextMarker: delimiter ? encode(page.next) : undefined,
    Contents: entries,
  });
};

const listV2: Operation = (call) => {
  const token = call.query.get('continuation-token') ?? undefined;
  const startAfter = call.query.get('start-after') || undefined;
  const after = token ? keyInToken(token) : (startAfter ?? '');
  const { head, page, entries, encode } = list(call, after, call.query.get('fetch-owner') === 'true');
  return xmlReply('ListBucketResult', {
    ...head,
    KeyCount: entries.length + page.prefixes.length,
    StartAfter: encode(startAfter),
    ContinuationToken: token,
    NextContinuationToken: page.next && tokenFor(page.next),
    Contents: entries,
  });
};

export const listObjects: Operation = (call) => (call.query.get('list-type') === '2' ? listV2 : listV1)(call);

/** In a bucket without versioning, each object is its own version `null`. */
export const listObjectVersions: Operation = (call) => {
  const marker = call.query.get('key-marker') ?? '';
  const versionMarker = call.query.get('version-id-marker') ?? '';
  if (versionMarker && !marker)
    throw invalidArgument('version-id-marker', versionMarker, 'It cannot be specified without a key marker.');
  const { head, page, entries, encode } = list(call, marker);
  return xmlReply('ListVersionsResult', {
    ...head,
    KeyMarker: encode(marker),
    VersionIdMarker: versionMarker,
    NextKeyMarker: encode(page.next),
    NextVersionIdMarker: page.next && 'null',
    Version: entries.map((entry) => ({ ...entry, VersionId: 'null', IsLatest: true })),
  });
};
