import type { ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { formatBytes } from '../../../base/units.js';
import { messageReply, type Reply } from './reply.js';

/**
 * Calls back with the whole body, or with undefined as soon as it is known to pass `maxBytes`. The rest is then
 * read and dropped: closing on a client that is still sending would hide the answer from it.
 */
export function readBody(
  stream: Readable,
  { declaredBytes, maxBytes }: { declaredBytes: number; maxBytes: number },
  done: (body: Buffer | undefined) => void,
): void {
  const chunks: Buffer[] = [];
  let size = 0;
  const finish = () => done(Buffer.concat(chunks));
  function refuse(): void {
    stream.off('data', take).off('end', finish).resume();
    done(undefined);
  }
  function take(chunk: Buffer): void {
    size += chunk.length;
    if (size > maxBytes) refuse();
    else chunks.push(chunk);
  }
  if (declaredBytes > maxBytes) refuse();
  else stream.on('data', take).on('end', finish);
}

/** Node may close the connection when the response ends, and a client that is still sending would then miss it. */
export function endAfterRequest(response: ServerResponse): void {
  if (response.req.complete) response.end();
  else response.req.resume().once('end', () => response.end());
}

export function tooLarge(maxBytes: number): Reply {
  const limit = formatBytes(maxBytes);
  return messageReply(413, `The body is larger than the limit of ${limit}. Raise the stub's "limits.body".`);
}
