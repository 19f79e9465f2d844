import { STATUS_CODES } from 'node:http';
import type { Request } from './request.js';

export type Header = readonly [name: string, value: string];

/** A status and headers, checked and written out once. Values hold a character for each byte. */
export interface ReplyHead {
  readonly status: number;
  readonly headers: readonly Header[];
  /** The status line and the headers, as HTTP/1.1 sends them. */
  readonly text: string;
  readonly ascii: boolean;
  readonly dated: boolean;
  /** It says `Connection: close`. */
  readonly closes: boolean;
}

export const BREAKS = ['reset', 'empty', 'hang', 'cut'] as const;
export type Break = (typeof BREAKS)[number];

/** Plain data, so that another process can be sent it. */
export interface Reply {
  readonly head: ReplyHead;
  readonly body: string | Buffer | { path: string };
  readonly size: number;
  readonly bytesPerSecond?: number;
  readonly breaks?: Break;
}

/** The way back to one request's client. `send` is called once, at any time. */
export interface Responder {
  send(reply: Reply): void;
}

/** All that the servers know of what answers. It never throws. */
export type Handler = (request: Request, responder: Responder) => void;

export const HEADER_NAME = /^[\w!#$%&'*+.^`|~-]+$/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are what a header must not hold
const CONTROL_CHARACTER = /[\0-\x08\n-\x1f\x7f]/;

/** The server frames each body itself, so that no mock can leave a connection out of step. */
const FRAMING = /^(?:content-length|transfer-encoding|connection|keep-alive|trailer)$/i;

export const reasonOf = (status: number) => STATUS_CODES[status] ?? 'Status';

export const hasNoBody = (status: number) => status === 204 || status === 304;

/** Text as the bytes of its UTF-8, on one line. */
export function headerValue(text: string): string {
  if (/^[ -~]*$/.test(text)) return text;
  return Buffer.from(text.split(CONTROL_CHARACTER).join(' ').trim()).toString('latin1');
}

export function headerIn(headers: readonly Header[], lowerCaseName: string): string | undefined {
  return headers.find(([name]) => name.toLowerCase() === lowerCaseName)?.[1];
}

export function headOf(status: number, given: readonly Header[]): ReplyHead {
  const headers = given.filter(([name]) => !FRAMING.test(name));
  const lines = headers.map(([name, value]) => `${name}: ${value}\r\n`);
  const text = [`HTTP/1.1 ${status} ${reasonOf(status)}\r\n`, ...lines].join('');
  return {
    status,
    headers,
    text,
    ascii: !/[\x80-\xff]/.test(text),
    dated: headerIn(headers, 'date') !== undefined,
    closes: given.some(([name, value]) => /^connection$/i.test(name) && /^close$/i.test(value)),
  };
}

/** For headers whose values are text, not yet bytes. */
export function encodedHead(status: number, headers: readonly Header[]): ReplyHead {
  return headOf(
    status,
    headers.map(([name, value]) => [name, headerValue(value)]),
  );
}

export function replyOf(head: ReplyHead, body: string | Buffer): Reply {
  return { head, body, size: Buffer.byteLength(body) };
}

/** A file that is read for each request counts as empty. */
export function heldBody({ body }: Reply): string | Buffer {
  return typeof body === 'string' || Buffer.isBuffer(body) ? body : '';
}

export function withHeaders(reply: Reply, headers: readonly Header[]): Reply {
  const { status, closes } = reply.head;
  return { ...reply, head: { ...headOf(status, [...reply.head.headers, ...headers]), closes } };
}

export function withType(headers: readonly Header[], type: string | undefined): Header[] {
  const named = type === undefined || headerIn(headers, 'content-type') !== undefined;
  return named ? [...headers] : [...headers, ['Content-Type', type]];
}

/** What the stub says in its own voice. */
export function messageReply(status: number, message: string, headers: Header[] = []): Reply {
  return replyOf(
    encodedHead(status, withType(headers, 'application/json')),
    `${JSON.stringify({ message })}\n`,
  );
}
