import { createHmac, timingSafeEqual } from 'node:crypto';
import { type ErrorDetails, S3Error } from '../protocol/errors.js';

const MAX_SKEW_MS = 15 * 60_000;

/** One account owns everything. */
export const OWNER = { ID: '5'.repeat(64), DisplayName: 'stubctl' };

const hmac = (key: string | Buffer, text: string) => createHmac('sha256', key).update(text).digest();

/** The stub's one pair of credentials. */
export class Account {
  /** Deriving a key costs four HMACs, and the scope changes once a day. */
  private derived = { scope: '', key: Buffer.alloc(0) as Buffer };

  constructor(
    private readonly accessKey: string,
    private readonly secretKey: string,
  ) {}

  checkAccessKey(given: string): void {
    if (given !== this.accessKey) throw new S3Error('InvalidAccessKeyId', { AWSAccessKeyId: given });
  }

  signV4(scope: string, text: string): string {
    if (this.derived.scope !== scope) {
      const key = scope.split('/').reduce<Buffer>(hmac, Buffer.from(`AWS4${this.secretKey}`));
      this.derived = { scope, key };
    }
    return createHmac('sha256', this.derived.key).update(text).digest('hex');
  }

  signV2(text: string): string {
    return createHmac('sha1', this.secretKey).update(text, 'latin1').digest('base64');
  }
}

export function sameSignature(given: string, expected: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(expected)];
  return a.length === b.length && timingSafeEqual(a, b);
}

export function checkSignature(given: string, expected: string, details: ErrorDetails = {}): void {
  if (!sameSignature(given, expected)) throw new S3Error('SignatureDoesNotMatch', details);
}

export function checkClock(signedMs: number): void {
  if (!(signedMs >= 0))
    throw new S3Error('AccessDenied', 'AWS authentication requires a valid Date or x-amz-date header');
  if (Math.abs(Date.now() - signedMs) <= MAX_SKEW_MS) return;
  const details = { ServerTime: new Date().toISOString(), MaxAllowedSkewMilliseconds: MAX_SKEW_MS };
  throw new S3Error('RequestTimeTooSkewed', details);
}

/** For a presigned URL. */
export function checkLifetime(expiresMs: number, signedMs = 0): void {
  if (signedMs > Date.now() + MAX_SKEW_MS) throw new S3Error('AccessDenied', 'Request is not valid yet');
  if (!(Date.now() < expiresMs)) throw new S3Error('AccessDenied', 'Request has expired');
}
