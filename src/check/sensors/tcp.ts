import { createServer, type Socket } from 'node:net';
import { z } from 'zod';
import { MAX_TEXT_BYTES } from '../../base/text.js';
import { defineSensor } from '../plugin.js';
import { bytesOf, bytesResult, SOCKET_RESULTS, socketKeys } from '../steps/sockets.js';
import { serve } from './listen.js';

/** With no `until`, a pause of this length ends a message. */
const PAUSE_MS = 200;

/** Gives what takes the bytes so far as a message. */
function readMessages(socket: Socket, ending: Buffer | undefined, take: (message: Buffer) => void) {
  let pending = Buffer.alloc(0);
  function cut(length: number, skipped = 0): void {
    if (length > 0) take(pending.subarray(0, length));
    pending = pending.subarray(length + skipped);
  }
  const flush = () => cut(pending.length);
  socket.on('data', (chunk) => {
    pending = Buffer.concat([pending, chunk]);
    while (ending && pending.includes(ending)) cut(pending.indexOf(ending), ending.length);
    if (pending.length > MAX_TEXT_BYTES) flush();
  });
  if (!ending) socket.setTimeout(PAUSE_MS).on('timeout', flush);
  // What came before a reset still counts.
  socket.on('error', flush).on('end', () => {
    flush();
    socket.end();
  });
  return flush;
}

export const tcp = defineSensor({
  name: 'tcp',
  description: 'Waits for a message over TCP, and can answer it.',
  keys: {
    ...socketKeys,
    until: z
      .string()
      .min(1)
      .optional()
      .describe('What ends a message. By default a pause or the end of the connection.'),
    reply: z.string().default('').describe('Sent after each message.'),
  },
  results: SOCKET_RESULTS,
  async arm({ host, port, encoding, until, reply }, { defer, heard, poll }) {
    const ending = until === undefined ? undefined : bytesOf(until, encoding);
    const answer = bytesOf(reply, encoding);
    const flushes = new Set<() => void>();
    const server = createServer({ allowHalfOpen: true }, (socket) => {
      const flush = readMessages(socket, ending, (message) => {
        if (socket.writable) socket.write(answer);
        heard(bytesResult(message, encoding));
      });
      flushes.add(flush);
      socket.on('close', () => flushes.delete(flush));
    });
    // Half a message has come too, which matters to a sensor with `avoid`.
    poll((isLast) => {
      if (isLast) for (const flush of flushes) flush();
    });
    defer(await serve(server, host, port));
  },
});
