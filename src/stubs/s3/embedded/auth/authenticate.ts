import { invalidArgument, notImplemented, S3Error } from '../protocol/errors.js';
import { asHeaderValue, type Headers, type S3Request } from '../protocol/request.js';
import type { Account } from './account.js';
import { ALGORITHM, claimInHeader, claimInQuery } from './claim.js';
import { verifyV2Header, verifyV2Query } from './sigv2.js';
import { type SignatureChain, verifyV4 } from './sigv4.js';

export interface Authenticated {
  /** With those that a presigned URL carries in its query. */
  headers: Headers;
  chain?: SignatureChain;
}

const OF_THE_SIGNATURE = /^x-amz-(algorithm|credential|date|expires|signedheaders|signature)$/;
/** The JavaScript SDK presigns with the checksum of an empty body, and S3 takes the upload all the same. */
const PRESIGNED_CHECKSUM = /^x-amz-(sdk-checksum-algorithm|checksum-(?!mode|type|algorithm))/;

function withQueryHeaders({ headers, query }: S3Request, skips: (name: string) => boolean): Headers {
  const merged: Headers = Object.assign(Object.create(null), headers);
  for (const [written, value] of query) {
    const name = written.toLowerCase();
    if (name.startsWith('x-amz-') && !skips(name)) merged[name] ??= asHeaderValue(name, value);
  }
  return merged;
}

function byHeader(request: S3Request, authorization: string, account: Account): Authenticated {
  const { headers } = request;
  if (authorization.startsWith(`${ALGORITHM} `))
    return { headers, chain: verifyV4(request, claimInHeader(request), account) };
  if (authorization.startsWith('AWS4-ECDSA')) throw notImplemented('signature version 4A');
  if (!authorization.startsWith('AWS '))
    throw invalidArgument('Authorization', undefined, 'Unsupported Authorization Type');
  verifyV2Header(request, account);
  return { headers };
}

/** Throws unless the account signed the request. */
export function authenticate(request: S3Request, account: Account): Authenticated {
  const { query } = request;
  const { authorization } = request.headers;
  const presignedV4 = query.has('X-Amz-Algorithm') || query.has('X-Amz-Signature');
  const presignedV2 = query.has('AWSAccessKeyId');
  if (authorization && (presignedV4 || presignedV2))
    throw invalidArgument('Authorization', undefined, 'Only one auth mechanism allowed');
  if (authorization) return byHeader(request, authorization, account);
  if (presignedV4) {
    const chain = verifyV4(request, claimInQuery(request), account);
    const skips = (name: string) => OF_THE_SIGNATURE.test(name) || PRESIGNED_CHECKSUM.test(name);
    return { chain, headers: withQueryHeaders(request, skips) };
  }
  if (!presignedV2) throw new S3Error('AccessDenied');
  const headers = withQueryHeaders(request, () => false);
  verifyV2Query(request, headers, account);
  return { headers };
}
