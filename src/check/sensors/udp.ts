import { z } from 'zod';
import { defineSensor } from '../plugin.js';
import { bytesOf, bytesResult, SOCKET_RESULTS, socketKeys, udpSocket } from '../steps/sockets.js';
import { listening } from './listen.js';

export const udp = defineSensor({
  name: 'udp',
  description: 'Waits for a datagram, and can answer it.',
  keys: { ...socketKeys, reply: z.string().optional().describe('Sent back after each datagram.') },
  results: SOCKET_RESULTS,
  async arm({ host, port, encoding, reply }, context) {
    const answer = reply === undefined ? undefined : bytesOf(reply, encoding);
    const socket = udpSocket(host, context);
    socket.on('error', context.failed).on('message', (message, sender) => {
      if (answer) socket.send(answer, sender.port, sender.address);
      context.heard(bytesResult(message, encoding));
    });
    await listening(socket.bind(port, host), port);
  },
});
