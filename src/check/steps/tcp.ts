import { once } from 'node:events';
import { connect } from 'node:net';
import { z } from 'zod';
import { hasCode } from '../../base/errors.js';
import { formatDuration } from '../../base/units.js';
import { defineStep } from '../plugin.js';
import { seconds } from '../suite/schema.js';
import { checkSize } from './received.js';
import { bytesOf, bytesResult, SOCKET_RESULTS, socketKeys } from './sockets.js';

export const tcp = defineStep({
  name: 'tcp',
  description: 'Connects, sends bytes and reads the reply.',
  keys: {
    ...socketKeys,
    body: z.string().default('').describe('What to send.'),
    until: z
      .string()
      .min(1)
      .optional()
      .describe('What the reply ends with. Without it we close our side, and read to the end.'),
    wait: seconds.default(5000).describe('The longest to read. By default 5 seconds.'),
  },
  results: [...SOCKET_RESULTS, 'err'],
  assertions: ['result.err ShouldBeEmpty'],
  async run({ host, port, encoding, body, until, wait }, { defer }) {
    const sent = bytesOf(body, encoding);
    const ending = until && bytesOf(until, encoding);
    const socket = connect({ host, port });
    defer(() => socket.destroy());
    await once(socket, 'connect');
    await new Promise<void>((resolve, reject) => {
      socket.once('error', reject).write(sent, (error) => (error ? reject(error) : resolve()));
    });
    if (!ending) socket.end();
    const timer = setTimeout(() => socket.destroy(), wait);
    defer(() => clearTimeout(timer));
    let reply = Buffer.alloc(0);
    try {
      for await (const chunk of socket) {
        reply = Buffer.concat([reply, chunk]);
        checkSize(reply.length);
        if (ending && reply.includes(ending)) return bytesResult(reply, encoding);
      }
    } catch (error) {
      if (!hasCode(error, 'ERR_STREAM_PREMATURE_CLOSE')) throw error;
    }
    const missed = socket.readableEnded
      ? `The connection was closed before ${JSON.stringify(until)} came.`
      : `${JSON.stringify(until)} did not come within ${formatDuration(wait)}.`;
    return { ...bytesResult(reply, encoding), err: ending ? missed : '' };
  },
});
