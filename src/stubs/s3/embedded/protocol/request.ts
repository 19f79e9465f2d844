import type { IncomingMessage } from 'node:http';
import { isBucketName, MAX_KEY_BYTES } from '../../names.js';
import { invalidArgument, S3Error } from './errors.js';
import { decodePath } from './uri.js';

/** By lower-case name. A value holds the bytes that were sent, one to a character. */
export type Headers = Record<string, string | undefined>;

export interface S3Request {
  method: string;
  /** As it was sent. */
  path: string;
  query: URLSearchParams;
  headers: Headers;
  /** Whether the host names the bucket. */
  virtualHost: boolean;
  /** Empty in a call on the service. */
  bucket: string;
  /** Empty in a call on a bucket. */
  key: string;
}

const AWS_HOST = /^(.+)\.s3(?:[.-][a-z0-9-]+){0,2}\.amazonaws\.com$/;

/** The `BUCKET` of `BUCKET.DOMAIN`. */
function bucketInHost(host: string, domains: readonly string[]): string | undefined {
  const name = host.replace(/:\d+$/, '').toLowerCase();
  if (domains.includes(name)) return undefined;
  const under = domains.filter((domain) => name.endsWith(`.${domain}`)).map((domain) => domain.length);
  const bucket = under.length > 0 ? name.slice(0, -Math.max(...under) - 1) : AWS_HOST.exec(name)?.[1];
  return bucket !== undefined && isBucketName(bucket) ? bucket : undefined;
}

export function splitOnce(text: string, separator: string): [string, string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + separator.length)];
}

export function checkKey(key: string): string {
  const size = Buffer.byteLength(key);
  if (size > MAX_KEY_BYTES)
    throw new S3Error('KeyTooLongError', { Size: size, MaxSizeAllowed: MAX_KEY_BYTES });
  return key;
}

/** `new URL` is of no use here: it would resolve the `..` in a key. */
export function parseRequest(
  { method = 'GET', url = '/', headersDistinct }: Pick<IncomingMessage, 'method' | 'url' | 'headersDistinct'>,
  domains: readonly string[],
): S3Request {
  const [path, search] = splitOnce(url.replace(/^https?:\/\/[^/]*/, ''), '?');
  if (!path.startsWith('/')) throw new S3Error('InvalidURI', { URI: path });
  const headers: Headers = Object.create(null);
  for (const name in headersDistinct) headers[name] = headersDistinct[name]?.join(',');
  const hosted = bucketInHost(headers.host ?? '', domains);
  const named = decodePath(path.slice(1));
  const [bucket, key] = hosted === undefined ? splitOnce(named, '/') : [hosted, named];
  const query = new URLSearchParams(search);
  return { method, path, query, headers, virtualHost: hosted !== undefined, bucket, key: checkKey(key) };
}

/** Text from a query or a form, as the value of a header. */
export function asHeaderValue(name: string, text: string): string {
  if (/(?!\t)\p{Cc}/u.test(text) || !/^[\w!#$%&'*+.^`|~-]+$/.test(name))
    throw invalidArgument(name, text, 'This cannot be a header.');
  return Buffer.from(text).toString('latin1');
}

/** A parameter or header that holds a count. */
export function wholeNumberIn(name: string, text: string | null | undefined): number | undefined {
  if (text === null || text === undefined) return undefined;
  if (/^\d{1,15}$/.test(text)) return Number(text);
  throw invalidArgument(name, text, `Provided ${name} not an integer or within integer range`);
}
