import type { Socket } from 'node:net';
import { LeanSocket } from './lean-socket.js';
import { hasNoBody, type Reply } from './reply.js';

let dateLine: string | undefined;

function currentDateLine(): string {
  if (dateLine !== undefined) return dateLine;
  const now = new Date();
  dateLine = `Date: ${now.toUTCString()}\r\n`;
  setTimeout(() => {
    dateLine = undefined;
  }, 1000 - now.getMilliseconds()).unref();
  return dateLine;
}

/** Everything before the body, in the order in which `node:http` writes it. */
export function headText({ head, size }: Reply, closes: boolean): string {
  const length = hasNoBody(head.status) ? '' : `Content-Length: ${size}\r\n`;
  const connection = closes ? 'Connection: close\r\n\r\n' : 'Connection: keep-alive\r\n\r\n';
  return head.text + length + (head.dated ? '' : currentDateLine()) + connection;
}

/** In one system call. */
export function writeWhole(socket: Socket, reply: Reply, body: string | Buffer, closes: boolean): void {
  const head = headText(reply, closes);
  if (typeof body === 'string' && reply.head.ascii) {
    // As many bytes as characters means ASCII, which needs no encoding.
    const encoding = body.length === reply.size ? 'latin1' : 'utf8';
    if (socket instanceof LeanSocket) socket.writeNow(head + body, encoding);
    else socket.write(head + body, encoding);
    return;
  }
  socket.cork();
  socket.write(head, 'latin1');
  socket.write(body);
  socket.uncork();
}
