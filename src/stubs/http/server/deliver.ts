// Replies that are not one write: faults, slow links and large files.
import { createReadStream } from 'node:fs';
import type { Readable, Writable } from 'node:stream';
import { throttled } from '../../../behaviour/bandwidth.js';
import { hasNoBody, type Reply } from './reply.js';

/** One request's side of a connection or of an HTTP/2 stream. */
export interface Outlet {
  /** Takes the body. */
  readonly stream: Writable;
  /** A connection that only we can close once the client has left. */
  readonly client?: Readable;
  writeHead(): void;
  finish(): void;
  reset(): void;
  /** Ends it in good order, however little has been sent. */
  close(): void;
}

/** The body of a reply that is one write, and otherwise undefined. */
export function wholeBody(reply: Reply, method: string): string | Buffer | undefined {
  const { body } = reply;
  if (reply.breaks !== undefined) return undefined;
  if (method === 'HEAD' || hasNoBody(reply.head.status)) return '';
  if (reply.bytesPerSecond !== undefined) return undefined;
  return typeof body === 'string' || Buffer.isBuffer(body) ? body : undefined;
}

function chunksOf({ body }: Reply, bytes: number): Iterable<Buffer> | AsyncIterable<Buffer> {
  if (bytes === 0) return [];
  if (typeof body === 'string') return [Buffer.from(body).subarray(0, bytes)];
  return Buffer.isBuffer(body) ? [body.subarray(0, bytes)] : createReadStream(body.path, { end: bytes - 1 });
}

/** Resolves to false once the client is gone. */
function write(stream: Writable, chunk: Buffer): Promise<boolean> {
  return new Promise((resolve) => {
    const gone = () => resolve(false);
    stream.once('close', gone).write(chunk, (error) => {
      stream.off('close', gone);
      resolve(!error);
    });
  });
}

async function stream(reply: Reply, bytes: number, outlet: Outlet): Promise<void> {
  const { bytesPerSecond } = reply;
  const chunks = chunksOf(reply, bytes);
  outlet.writeHead();
  for await (const chunk of bytesPerSecond ? throttled(chunks, bytesPerSecond) : chunks) {
    if (!(await write(outlet.stream, chunk))) return;
  }
  if (reply.breaks === 'cut') outlet.close();
  else outlet.finish();
}

function hang({ client }: Outlet): void {
  if (client?.readableEnded) client.destroy();
  else client?.once('end', () => client.destroy());
}

export function deliver(
  reply: Reply,
  method: string,
  outlet: Outlet,
  onError: (error: unknown) => void,
): void {
  const size = method === 'HEAD' || hasNoBody(reply.head.status) ? 0 : reply.size;
  const cut = reply.breaks === 'cut';
  if (reply.breaks === 'reset') outlet.reset();
  else if (reply.breaks === 'hang') hang(outlet);
  // With no body to cut, a whole head would be a whole reply.
  else if (reply.breaks === 'empty' || (cut && size === 0)) outlet.close();
  else {
    stream(reply, cut ? Math.floor(size / 2) : size, outlet).catch((error: unknown) => {
      outlet.reset();
      onError(error);
    });
  }
}
