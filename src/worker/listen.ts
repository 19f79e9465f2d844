import { once } from 'node:events';
import type { Server } from 'node:net';

/** Load tools open thousands of connections at once; Node's default of 511 would drop some. */
const BACKLOG = 8192;

export async function listenOn(server: Server, host: string, port: number): Promise<void> {
  server.listen({ host, port, backlog: BACKLOG });
  await once(server, 'listening');
}
