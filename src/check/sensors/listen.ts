import { type EventEmitter, once } from 'node:events';
import type { Server, Socket } from 'node:net';
import { hasCode } from '../../base/errors.js';

export async function listening(server: EventEmitter, port: number): Promise<void> {
  await once(server, 'listening').catch((error: unknown) => {
    throw hasCode(error, 'EADDRINUSE')
      ? new Error(`Port ${port} is in use. Free it, or choose another.`)
      : error;
  });
}

/** Gives what closes the server, and its connections with it. */
export async function serve(server: Server, host: string, port: number): Promise<() => Promise<unknown>> {
  const sockets = new Set<Socket>();
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));
  await listening(server.listen(port, host), port);
  return () => {
    for (const socket of sockets) socket.destroy();
    return once(server.close(), 'close');
  };
}
