import type { IncomingMessage } from 'node:http';
import { sameSecret } from '../worker/token.js';
import { Refusal } from './exchange.js';

/** With any port, since an SSH tunnel may change it. No stranger's DNS can answer for these names. */
const OWN_HOST = /^(?:127\.0\.0\.1|localhost|\[::1\])(?::\d+)?$/i;

const POLICY = [
  "default-src 'none'",
  "script-src 'self'",
  "style-src 'self'",
  "img-src 'self'",
  "connect-src 'self'",
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
  // With these two the browser itself refuses to make markup from any text.
  "require-trusted-types-for 'script'",
  "trusted-types 'none'",
];

/** On every response. */
export const SAFETY_HEADERS = {
  'content-security-policy': POLICY.join('; '),
  'x-content-type-options': 'nosniff',
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  // Under "no-referrer" a form's Origin would be "null".
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

export function checkHost({ headers }: IncomingMessage): void {
  if (OWN_HOST.test(headers.host ?? '')) return;
  throw new Refusal(403, 'Open the console as 127.0.0.1 or localhost.');
}

/** A script sends neither header. */
export function checkOrigin({ headers }: IncomingMessage): void {
  const own = `http://${headers.host}`;
  const { origin = own, 'sec-fetch-site': site = 'none' } = headers;
  if (origin === own && (site === 'same-origin' || site === 'none')) return;
  throw new Refusal(403, 'Another web page cannot use the console.');
}

export function checkToken(given: string | null | undefined, token: string): void {
  if (sameSecret(given ?? '', token)) return;
  throw new Refusal(401, 'The console needs its token. Open the link that "stubctl ui" printed.');
}
