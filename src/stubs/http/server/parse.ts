// Recognises ordinary HTTP/1.1 and nothing else. It never refuses a request: `node:http` judges the rest.
import { MAX_HEAD_BYTES } from '../limits.js';

export interface Head {
  method: string;
  target: string;
  headerLines: string;
  /** Of the head itself. */
  bytes: number;
  bodyBytes: number;
  closes: boolean;
}

const ORDINARY =
  /(GET|POST|PUT|DELETE|PATCH|HEAD|OPTIONS) (\/[!-~]*) HTTP\/1\.1\r\n((?:[\w!#$%&'*+.^`|~-]+:[\t -~\x80-\xff]*\r\n){1,100})\r\n/y;
const NEVER_ORDINARY = /^[^DGHOP]|[^\t\r\n -~\x80-\xff]|(?<!\r)\n|\r\n\r\n/;

const HOST = /^host:/im;
const FRAMING = /^(?:content-length|connection|transfer-encoding|expect|upgrade|proxy-connection):.*/gim;
const LENGTH = /^content-length: ?(\d{1,10})$/i;
const CONNECTION = /^connection: ?(?:keep-alive|(close))$/i;

function withFraming(head: Head): Head | 'unusual' {
  let hasLength = false;
  for (const line of head.headerLines.match(FRAMING) ?? []) {
    const length: string | undefined = hasLength ? undefined : LENGTH.exec(line)?.[1];
    if (length !== undefined) {
      head.bodyBytes = Number(length);
      hasLength = true;
      continue;
    }
    const connection = CONNECTION.exec(line);
    if (!connection) return 'unusual';
    head.closes ||= connection[1] !== undefined;
  }
  return head;
}

/** Reads the head that starts at `offset`. */
export function parseHead(bytes: Buffer, offset: number): Head | 'incomplete' | 'unusual' {
  const text = bytes.toString('latin1', offset, endOfHead(bytes, offset));
  ORDINARY.lastIndex = 0;
  const found = ORDINARY.exec(text);
  if (!found) return text.length >= MAX_HEAD_BYTES || NEVER_ORDINARY.test(text) ? 'unusual' : 'incomplete';
  const head = {
    method: found[1] ?? '',
    target: found[2] ?? '',
    headerLines: found[3] ?? '',
    bytes: ORDINARY.lastIndex,
    bodyBytes: 0,
    closes: false,
  };
  return HOST.test(head.headerLines) ? withFraming(head) : 'unusual';
}

const SHORT_READ_BYTES = 512;

/** A short read is decoded whole, which is quicker than searching it first. */
function endOfHead(bytes: Buffer, offset: number): number {
  if (bytes.length - offset <= SHORT_READ_BYTES) return bytes.length;
  const blank = bytes.indexOf('\r\n\r\n', offset, 'latin1');
  return Math.min(blank < 0 ? bytes.length : blank + 4, offset + MAX_HEAD_BYTES);
}
