// The older signature. boto3 and version 1 of the AWS CLI still presign with it by default.
import { invalidArgument, S3Error } from '../protocol/errors.js';
import type { Headers, S3Request } from '../protocol/request.js';
import { type Account, checkClock, checkLifetime, checkSignature, sameSignature } from './account.js';

const SUBRESOURCES =
  `accelerate acl analytics cors delete inventory lifecycle location logging metrics notification
  object-lock partNumber policy replication requestPayment restore select select-type tagging torrent uploadId
  uploads versionId versioning versions website`.split(/\s+/);

function signedQuery(query: URLSearchParams): string {
  const signed = [...query]
    .filter(([name]) => SUBRESOURCES.includes(name) || name.startsWith('response-'))
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, value]) => (value ? `${name}=${value}` : name));
  return signed.length > 0 ? Buffer.from(`?${signed.join('&')}`).toString('latin1') : '';
}

function verify(
  request: S3Request,
  headers: Headers,
  date: string,
  signature: string,
  account: Account,
): void {
  const { method, path, query, bucket, key, virtualHost } = request;
  const amzNames = Object.keys(headers).filter((name) => name.startsWith('x-amz-'));
  const amzLines = amzNames.sort().map((name) => `${name}:${headers[name]}`);
  const head = [method, headers['content-md5'] ?? '', headers['content-type'] ?? '', date, ...amzLines];
  const textFor = (resource: string) => [...head, resource + signedQuery(query)].join('\n');
  // botocore signs a bucket's path with a slash that it does not send.
  if (!key && sameSignature(signature, account.signV2(textFor(`/${bucket}/`)))) return;
  const StringToSign = textFor(virtualHost ? `/${bucket}${path}` : path);
  checkSignature(signature, account.signV2(StringToSign), { StringToSign });
}

export function verifyV2Header(request: S3Request, account: Account): void {
  const { headers } = request;
  const [, accessKey, signature] = /^AWS (.+):(.+)$/.exec(headers.authorization ?? '') ?? [];
  if (accessKey === undefined || signature === undefined)
    throw invalidArgument('Authorization', undefined, 'Expected "AWS AccessKeyId:signature".');
  account.checkAccessKey(accessKey);
  checkClock(Date.parse(headers['x-amz-date'] ?? headers.date ?? ''));
  verify(request, headers, 'x-amz-date' in headers ? '' : (headers.date ?? ''), signature, account);
}

/** `headers` includes those that the client moved into the query. */
export function verifyV2Query(request: S3Request, headers: Headers, account: Account): void {
  const [accessKey, expires, signature] = ['AWSAccessKeyId', 'Expires', 'Signature'].map((name) =>
    request.query.get(name),
  );
  if (!accessKey || !expires || !signature)
    throw new S3Error('AccessDenied', 'A presigned URL needs Signature, Expires and AWSAccessKeyId.');
  account.checkAccessKey(accessKey);
  checkLifetime(Number(expires) * 1000);
  verify(request, headers, expires, signature, account);
}
