import { notImplemented, S3Error } from './errors.js';
import type { Headers } from './request.js';

const USER_PREFIX = 'x-amz-meta-';
const MAX_USER_BYTES = 2048;
const INSTANT_CLASSES = [
  'REDUCED_REDUNDANCY',
  'STANDARD_IA',
  'ONEZONE_IA',
  'INTELLIGENT_TIERING',
  'GLACIER_IR',
];
const ARCHIVE_CLASSES = ['GLACIER', 'DEEP_ARCHIVE'];

/** The standard headers that an object keeps. A read can replace each with `response-NAME`. */
export const CONTENT_HEADERS = [
  'Cache-Control',
  'Content-Disposition',
  'Content-Encoding',
  'Content-Language',
  'Content-Type',
  'Expires',
];

/** Undefined is `STANDARD`. */
export function storageClassIn(headers: Headers): string | undefined {
  const name = headers['x-amz-storage-class'] ?? 'STANDARD';
  if (name === 'STANDARD') return undefined;
  if (INSTANT_CLASSES.includes(name)) return name;
  if (ARCHIVE_CLASSES.includes(name)) throw notImplemented(`the storage class ${name}`);
  throw new S3Error('InvalidStorageClass', { StorageClassRequested: name });
}

/** `aws-chunked` describes the upload, and not the object. */
function withoutFraming(encodings: string): string {
  const kept = encodings.split(',').filter((encoding) => encoding.trim() !== 'aws-chunked');
  return kept.join(',').trim();
}

/** The headers of a write that every read gives back. */
export function metadataIn(headers: Headers): Record<string, string> {
  const metadata: Record<string, string> = {};
  for (const name of CONTENT_HEADERS) {
    const given = headers[name.toLowerCase()] ?? '';
    const value = name === 'Content-Encoding' ? withoutFraming(given) : given;
    if (value) metadata[name] = value;
  }
  let size = 0;
  for (const [name, value = ''] of Object.entries(headers)) {
    if (!name.startsWith(USER_PREFIX)) continue;
    metadata[name] = value;
    size += name.length - USER_PREFIX.length + value.length;
  }
  if (size > MAX_USER_BYTES)
    throw new S3Error('MetadataTooLarge', { Size: size, MaxSizeAllowed: MAX_USER_BYTES });
  return metadata;
}
