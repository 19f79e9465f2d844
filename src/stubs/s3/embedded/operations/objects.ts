// What the operations that make or describe an object share.
import type { EventName } from '../../config.js';
import type { Call } from '../call.js';
import { type Algorithm, headerOf, hexOf } from '../payload/checksums.js';
import { checkWrite } from '../protocol/conditions.js';
import { invalidArgument } from '../protocol/errors.js';
import { metadataIn, storageClassIn } from '../protocol/metadata.js';
import type { ReplyHeaders } from '../protocol/reply.js';
import type { S3Request } from '../protocol/request.js';
import { tagsInHeader } from '../protocol/tags.js';
import { encodePath } from '../protocol/uri.js';
import type { Checksum, Description, StoredObject } from '../store/records.js';
import type { Written } from '../store/store.js';

export function describedBy({ key, headers }: Pick<S3Request, 'key' | 'headers'>): Description {
  const tags = tagsInHeader(headers['x-amz-tagging']);
  return { key, metadata: metadataIn(headers), tags, storageClass: storageClassIn(headers) };
}

export function wholeObject(description: Description, written: Written, algorithm: Algorithm): StoredObject {
  const { blob, size, checksums } = written;
  return {
    ...description,
    size,
    etag: hexOf(checksums.MD5),
    modifiedMs: Date.now(),
    checksum: { algorithm, type: 'FULL_OBJECT', value: checksums[algorithm] ?? '' },
    pieces: [{ blob, size }],
  };
}

/** Throws unless the bucket exists and the call's conditions hold. */
export function checkWritable({ store, bucket, key, headers }: Call): void {
  checkWrite(key, store.bucket(bucket).find(key), headers);
}

/** Checks and commits in one turn, so that of two conditional writers one wins. */
export function commitObject(call: Call, object: StoredObject, name: EventName): StoredObject {
  const { store, bucket, key } = call;
  checkWritable(call);
  store.commit({ op: 'putObject', bucket, object });
  call.announce({ name, bucket, key, size: object.size, etag: object.etag });
  return object;
}

export function checksumHeaders({ algorithm, value, type }: Checksum): ReplyHeaders {
  return { [headerOf(algorithm)]: value, 'x-amz-checksum-type': type };
}

export function checksumElements({ algorithm, value, type }: Checksum): Record<string, string> {
  return { [`Checksum${algorithm}`]: value, ChecksumType: type };
}

export function locationOf({ origin, virtualHost, bucket, key }: Call): string {
  return `${origin}/${encodePath(virtualHost ? key : `${bucket}/${key}`)}`;
}

/** Without versioning there is only the version `null`. */
export function checkVersion(id: string | null | undefined): void {
  if ((id ?? 'null') !== 'null') throw invalidArgument('versionId', id ?? '', 'Invalid version id specified');
}
