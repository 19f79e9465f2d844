// An S3 object may be anyone's HTML. It leaves here as text within JSON, or as an attachment with no type.
import { isUtf8 } from 'node:buffer';
import type { IncomingMessage, ServerResponse } from 'node:http';
import { json } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { openControl } from '../environment/control.js';
import type { Subject } from './desk.js';
import { Refusal } from './exchange.js';
import type { Preview } from './views.js';

const PREVIEW_BYTES = 16 * 1024;
const LONGEST_CHARACTER_BYTES = 4;

export interface ObjectName {
  bucket: string;
  key: string;
}

async function open({ environment, name }: Subject, { bucket, key }: ObjectName, signal: AbortSignal) {
  const path = `/object?${new URLSearchParams({ bucket, key })}`;
  const answer = await openControl(environment, name, { path, signal });
  if (answer.statusCode === 200) return answer;
  const { error } = (await json(answer)) as { error: string };
  throw new Refusal(answer.statusCode === 400 ? 404 : 502, error);
}

async function startOf(answer: IncomingMessage): Promise<Buffer> {
  let start = Buffer.alloc(0);
  for await (const chunk of answer) {
    start = Buffer.concat([start, chunk]);
    if (start.length > PREVIEW_BYTES) break;
  }
  return start.subarray(0, PREVIEW_BYTES);
}

/** Undefined for bytes that are not text. A cut may fall within a character. */
function textIn(start: Buffer, truncated: boolean): string | undefined {
  const ends = Array.from(
    { length: truncated ? LONGEST_CHARACTER_BYTES : 1 },
    (_, less) => start.length - less,
  );
  const end = ends.find((length) => isUtf8(start.subarray(0, length)));
  return end === undefined || start.includes(0) ? undefined : start.toString('utf8', 0, end);
}

export async function previewOf(subject: Subject, object: ObjectName, signal: AbortSignal): Promise<Preview> {
  const answer = await open(subject, object, signal);
  const start = await startOf(answer);
  const bytes = Number(answer.headers['content-length']);
  const truncated = bytes > start.length;
  const text = textIn(start, truncated);
  return {
    body: text ?? start.toString('base64'),
    encoding: text === undefined ? 'base64' : 'utf8',
    bytes,
    truncated,
    contentType: answer.headers['content-type'],
  };
}

/** RFC 6266. Percent-encoding leaves nothing that could end the header or its parameter. */
function dispositionOf(key: string): string {
  const name = key.split('/').findLast(Boolean) ?? 'object';
  const encoded = Array.from(Buffer.from(name), (byte) => {
    const character = String.fromCharCode(byte);
    return /[\w.-]/.test(character) ? character : `%${byte.toString(16).padStart(2, '0')}`;
  });
  return `attachment; filename*=UTF-8''${encoded.join('')}`;
}

export async function download(
  subject: Subject,
  object: ObjectName,
  response: ServerResponse,
  signal: AbortSignal,
): Promise<void> {
  const answer = await open(subject, object, signal);
  response.writeHead(200, {
    'content-type': 'application/octet-stream',
    'content-length': answer.headers['content-length'],
    'content-disposition': dispositionOf(object.key),
    'content-security-policy': "default-src 'none'; sandbox",
  });
  await pipeline(answer, response);
}
