import { createHash } from 'node:crypto';
import { S3Error } from '../protocol/errors.js';
import type { S3Request } from '../protocol/request.js';
import { decodePath, encodePath, encodeStrictly } from '../protocol/uri.js';
import { type Account, checkSignature, sameSignature } from './account.js';
import { ALGORITHM, type Claim } from './claim.js';

const sha256 = (text: string) => createHash('sha256').update(text, 'latin1').digest('hex');
const EMPTY_SHA256 = sha256('');

function canonicalQuery(query: URLSearchParams): string {
  // The separator sorts before every character of a name, so that `a` comes before `a-b`.
  const pairs: string[] = [];
  for (const [name, value] of query) {
    if (name !== 'X-Amz-Signature') pairs.push(`${encodeStrictly(name)} ${encodeStrictly(value)}`);
  }
  return pairs.sort().join('&').replaceAll(' ', '=');
}

function canonicalRequest({ method, query, headers }: S3Request, path: string, claim: Claim): string {
  const lines = claim.signedHeaders
    .split(';')
    .map((name) => `${name}:${(headers[name] ?? '').replace(/[ \t]+/g, ' ')}\n`);
  return [method, path, canonicalQuery(query), lines.join(''), claim.signedHeaders, claim.payloadHash].join(
    '\n',
  );
}

function refuseUnsignedHeaders({ headers }: S3Request, { signedHeaders }: Claim): void {
  const signed = [...signedHeaders.split(';'), 'x-amz-content-sha256'];
  const unsigned = Object.keys(headers).filter(
    (name) => (name === 'host' || name.startsWith('x-amz-')) && !signed.includes(name),
  );
  if (unsigned.length === 0) return;
  const Message = 'There were headers present in the request which were not signed';
  throw new S3Error('AccessDenied', { Message, HeadersNotSigned: unsigned.join(', ') });
}

/** Each chunk of a signed stream signs the one before it, back to the request's own signature. */
export class SignatureChain {
  private previous: string;

  constructor(
    private readonly account: Account,
    private readonly claim: Claim,
  ) {
    this.previous = claim.signature;
  }

  checkChunk(signature: string, dataSha256: string): void {
    this.check(signature, 'PAYLOAD', `${EMPTY_SHA256}\n${dataSha256}`);
  }

  checkTrailer(signature: string, trailer: string): void {
    this.check(signature, 'TRAILER', sha256(trailer));
  }

  private check(signature: string, kind: string, hashes: string): void {
    const { timestamp, scope } = this.claim;
    const text = [`${ALGORITHM}-${kind}`, timestamp, scope, this.previous, hashes].join('\n');
    checkSignature(signature, this.account.signV4(scope, text), { StringToSign: text });
    this.previous = signature;
  }
}

export function verifyV4(request: S3Request, claim: Claim, account: Account): SignatureChain {
  account.checkAccessKey(claim.accessKey);
  refuseUnsignedHeaders(request, claim);
  const signedOver = (path: string) => {
    const CanonicalRequest = canonicalRequest(request, path, claim);
    const StringToSign = [ALGORITHM, claim.timestamp, claim.scope, sha256(CanonicalRequest)].join('\n');
    return {
      expected: account.signV4(claim.scope, StringToSign),
      details: { StringToSign, CanonicalRequest },
    };
  };
  // Most clients sign the path as they send it. A proxy on the way may have spelled it anew.
  if (!sameSignature(claim.signature, signedOver(request.path).expected)) {
    const { expected, details } = signedOver(encodePath(decodePath(request.path)));
    checkSignature(claim.signature, expected, details);
  }
  return new SignatureChain(account, claim);
}
