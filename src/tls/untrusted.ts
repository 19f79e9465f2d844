import { hasCode } from '../base/errors.js';

const UNKNOWN_AUTHORITY = [
  'DEPTH_ZERO_SELF_SIGNED_CERT',
  'SELF_SIGNED_CERT_IN_CHAIN',
  'UNABLE_TO_GET_ISSUER_CERT',
  'UNABLE_TO_GET_ISSUER_CERT_LOCALLY',
  'UNABLE_TO_VERIFY_LEAF_SIGNATURE',
];

/** Whether a handshake failed for want of the right authority. A wrong host name or an expiry needs other advice. */
export const isUntrusted = (error: unknown) => hasCode(error, ...UNKNOWN_AUTHORITY);
