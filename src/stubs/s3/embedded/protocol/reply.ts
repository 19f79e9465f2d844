import type { Readable } from 'node:stream';
import type { S3Error } from './errors.js';
import { type XmlValue, xmlDocument } from './xml.js';

export type ReplyHeaders = Record<string, string | number | undefined>;

export interface Reply {
  status?: number;
  /** Those without a value are left out. */
  headers?: ReplyHeaders;
  body?: Buffer | Readable;
  /** Needed unless the body is a buffer. */
  length?: number;
}

export const NO_CONTENT: Reply = { status: 204 };

export function xmlReply(root: string, content: XmlValue, headers?: ReplyHeaders): Reply {
  const body = Buffer.from(xmlDocument(root, content));
  return { headers: { ...headers, 'Content-Type': 'application/xml' }, body };
}

export function errorReply({ code, message, status, details, headers }: S3Error, requestId: string): Reply {
  const content = { Code: code, Message: message, ...details, RequestId: requestId, HostId: 'stubctl' };
  return { status, ...xmlReply('Error', content, headers) };
}

export const quoted = (etag: string) => `"${etag}"`;

export const unquoted = (etag: string) => etag.trim().replace(/^"(.*)"$/, '$1');

export const isoTime = (ms: number) => new Date(ms).toISOString();
