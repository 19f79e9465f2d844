import { once } from 'node:events';
import { z } from 'zod';
import { formatDuration } from '../../base/units.js';
import { defineStep, type Result } from '../plugin.js';
import { seconds } from '../suite/schema.js';
import { bytesOf, bytesResult, SOCKET_RESULTS, socketKeys, udpSocket } from './sockets.js';

export const udp = defineStep({
  name: 'udp',
  description: 'Sends a datagram, and can wait for one in reply.',
  keys: {
    ...socketKeys,
    body: z.string().default('').describe('What to send.'),
    wait: seconds.default(0).describe('How long to wait for a reply. By default none is expected.'),
  },
  results: [...SOCKET_RESULTS, 'err'],
  assertions: ['result.err ShouldBeEmpty'],
  async run({ host, port, encoding, body, wait }, context) {
    const socket = udpSocket(host, context);
    socket.connect(port, host);
    await once(socket, 'connect');
    return new Promise<Result>((resolve, reject) => {
      socket.on('error', reject).on('message', (reply) => resolve(bytesResult(reply, encoding)));
      socket.send(bytesOf(body, encoding), (error) => {
        if (error) return reject(error);
        const timer = setTimeout(
          resolve,
          wait,
          wait > 0 ? { err: `No reply came within ${formatDuration(wait)}.` } : {},
        );
        context.defer(() => clearTimeout(timer));
      });
    });
  },
});
