import { createHash } from 'node:crypto';
import { asText, type Functions } from './callable.js';

const XML: Record<string, string> = {
  '<': '&lt;',
  '>': '&gt;',
  '&': '&amp;',
  '"': '&quot;',
  "'": '&apos;',
  '\r': '&#13;',
};

/** What must be escaped, and what XML 1.0 cannot hold at all. */
const UNSAFE_IN_XML = /[<>&"']|[^\t\n -\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

const digest = (algorithm: string) => (text: unknown) =>
  createHash(algorithm).update(asText(text)).digest('hex');

export const encodings: Functions = {
  b64enc: (text) => Buffer.from(asText(text)).toString('base64'),
  b64dec: (text) => Buffer.from(asText(text), 'base64').toString(),
  sha1sum: digest('sha1'),
  sha256sum: digest('sha256'),
  sha512sum: digest('sha512'),
  xmlEscape: (text) => asText(text).replace(UNSAFE_IN_XML, (character) => XML[character] ?? '\uFFFD'),
};
