import { notImplemented } from './errors.js';
import type { Headers } from './request.js';

/** The beginnings of the headers in AWS's API reference that ask for something that is not here. */
const UNSUPPORTED = [
  'acl',
  'bucket-namespace',
  'bucket-object-lock-',
  'copy-source-server-side-encryption',
  'expected-bucket-owner',
  'grant-',
  'if-match-',
  'mfa',
  'object-lock-',
  'object-ownership',
  'rename-source',
  'server-side-encryption',
  'source-expected-bucket-owner',
  'website-redirect-location',
  'write-offset-bytes',
];
const UNSUPPORTED_HEADER = new RegExp(`^x-amz-(?:${UNSUPPORTED.join('|')})`);

/** Values that ask for what holds anyway: one account owns everything, and nothing is locked. */
const ALREADY_SO: Record<string, RegExp> = {
  'x-amz-acl': /^(private|bucket-owner-full-control|bucket-owner-read|)$/,
  'x-amz-bucket-namespace': /^global$/,
  'x-amz-bucket-object-lock-enabled': /^false$/i,
  'x-amz-object-ownership': /^BucketOwnerEnforced$/,
};

export function refuseUnsupported(headers: Headers): void {
  for (const name in headers) {
    if (UNSUPPORTED_HEADER.test(name) && !ALREADY_SO[name]?.test(headers[name] ?? ''))
      throw notImplemented(`the header ${name}`);
  }
}
