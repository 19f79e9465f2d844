import type { Operation } from '../call.js';
import { isWanted } from '../protocol/conditions.js';
import { invalidArgument } from '../protocol/errors.js';
import { xmlReply } from '../protocol/reply.js';
import { type Headers, wholeNumberIn } from '../protocol/request.js';
import type { XmlValue } from '../protocol/xml.js';
import type { StoredObject } from '../store/records.js';
import { MAX_PAGE } from './list-query.js';
import { checksumElements } from './objects.js';

function partsOf({ pieces, checksum: { algorithm } }: StoredObject, headers: Headers): XmlValue {
  const limit = wholeNumberIn('x-amz-max-parts', headers['x-amz-max-parts']) ?? MAX_PAGE;
  const marker = wholeNumberIn('x-amz-part-number-marker', headers['x-amz-part-number-marker']) ?? 0;
  const following = pieces.filter(({ number = 0 }) => number > marker);
  const listed = following.slice(0, limit);
  return {
    PartsCount: pieces.length,
    PartNumberMarker: marker,
    NextPartNumberMarker: listed.at(-1)?.number,
    MaxParts: limit,
    IsTruncated: following.length > limit,
    Part: listed.map(({ number, size, checksums }) => ({
      PartNumber: number,
      Size: size,
      [`Checksum${algorithm}`]: checksums?.[algorithm],
    })),
  };
}

export const getObjectAttributes: Operation = ({ store, bucket, key, headers }) => {
  const object = store.bucket(bucket).object(key);
  const attributes: Record<string, XmlValue> = {
    ETag: object.etag,
    // Here alone a composite checksum comes without its count of parts.
    Checksum: checksumElements({ ...object.checksum, value: object.checksum.value.replace(/-\d+$/, '') }),
    ObjectParts: object.uploadId === undefined ? undefined : partsOf(object, headers),
    StorageClass: object.storageClass ?? 'STANDARD',
    ObjectSize: object.size,
  };
  const asked = headers['x-amz-object-attributes'];
  const names = (asked ?? '').split(',').map((name) => name.trim());
  if (!names.every((name) => Object.hasOwn(attributes, name)))
    throw invalidArgument('x-amz-object-attributes', asked, 'Invalid attribute name specified.');
  const modified = { 'Last-Modified': new Date(object.modifiedMs).toUTCString() };
  if (!isWanted(object, headers)) return { status: 304, headers: modified };
  const chosen = Object.fromEntries(names.map((name) => [name, attributes[name]]));
  return xmlReply('GetObjectAttributesResponse', chosen, modified);
};
