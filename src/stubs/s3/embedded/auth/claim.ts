// What a request says of its version 4 signature, in a header or in its query.
import { S3Error } from '../protocol/errors.js';
import { type S3Request, splitOnce } from '../protocol/request.js';
import { checkClock, checkLifetime } from './account.js';

export const ALGORITHM = 'AWS4-HMAC-SHA256';
export const UNSIGNED_PAYLOAD = 'UNSIGNED-PAYLOAD';
const MAX_EXPIRES_SECONDS = 7 * 86_400;

export interface Claim {
  accessKey: string;
  /** `DATE/REGION/s3/aws4_request`. */
  scope: string;
  timestamp: string;
  signedHeaders: string;
  signature: string;
  payloadHash: string;
}

type Malformed = 'AuthorizationHeaderMalformed' | 'AuthorizationQueryParametersError' | 'InvalidArgument';

function timestampMs(timestamp: string): number {
  const parts = /^(\d{4})(\d\d)(\d\d)T(\d\d)(\d\d)(\d\d)Z$/.exec(timestamp);
  return parts ? Date.parse(`${parts.slice(1, 4).join('-')}T${parts.slice(4).join(':')}Z`) : Number.NaN;
}

/** Any region will do, so that a system under test need not be told ours. */
export function parseCredential(credential: string, timestamp: string, code: Malformed) {
  const [, accessKey, scope] = /^(.*)\/(\d{8}\/[^/]*\/s3\/aws4_request)$/.exec(credential) ?? [];
  if (accessKey === undefined || scope === undefined)
    throw new S3Error(code, 'The Credential is mal-formed; expecting "KEY/YYYYMMDD/REGION/s3/aws4_request".');
  if (!timestamp.startsWith(scope.slice(0, 8)))
    throw new S3Error(code, "The Credential's date is not the same as X-Amz-Date.");
  return { accessKey, scope };
}

export function claimInHeader({ headers }: S3Request): Claim {
  const listed = (headers.authorization ?? '').slice(ALGORITHM.length).split(',');
  const fields = new Map(listed.map((field) => splitOnce(field.trim(), '=')));
  const [credential, signedHeaders, signature] = ['Credential', 'SignedHeaders', 'Signature'].map((name) =>
    fields.get(name),
  );
  if (!credential || !signedHeaders || !signature)
    throw new S3Error('AuthorizationHeaderMalformed', 'It needs Credential, SignedHeaders and Signature.');
  const payloadHash = headers['x-amz-content-sha256'];
  if (payloadHash === undefined)
    throw new S3Error('InvalidRequest', 'Missing required header for this request: x-amz-content-sha256');
  const date = headers['x-amz-date'] ?? headers.date ?? '';
  const signedMs = timestampMs(date) || Date.parse(date);
  checkClock(signedMs);
  const timestamp = new Date(signedMs).toISOString().replace(/[-:]|\.\d+/g, '');
  const signer = parseCredential(credential, timestamp, 'AuthorizationHeaderMalformed');
  return { ...signer, timestamp, signedHeaders, signature, payloadHash };
}

export function claimInQuery({ query }: S3Request): Claim {
  const code = 'AuthorizationQueryParametersError';
  const parameter = (name: string) => {
    const value = query.get(`X-Amz-${name}`);
    if (value === null) throw new S3Error(code, `A presigned URL needs the parameter X-Amz-${name}.`);
    return value;
  };
  if (parameter('Algorithm') !== ALGORITHM)
    throw new S3Error(code, `X-Amz-Algorithm only supports "${ALGORITHM}"`);
  const timestamp = parameter('Date');
  const signedMs = timestampMs(timestamp);
  if (Number.isNaN(signedMs)) throw new S3Error(code, 'X-Amz-Date must be of the form 20260102T150405Z.');
  const seconds = parameter('Expires');
  if (!/^\d+$/.test(seconds) || Number(seconds) > MAX_EXPIRES_SECONDS)
    throw new S3Error(code, `X-Amz-Expires must be from 0 to ${MAX_EXPIRES_SECONDS} seconds.`);
  checkLifetime(signedMs + Number(seconds) * 1000, signedMs);
  return {
    ...parseCredential(parameter('Credential'), timestamp, code),
    timestamp,
    signedHeaders: parameter('SignedHeaders'),
    signature: parameter('Signature'),
    payloadHash: query.get('X-Amz-Content-Sha256') ?? UNSIGNED_PAYLOAD,
  };
}
