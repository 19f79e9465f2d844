import { once } from 'node:events';
import type { Server } from 'node:net';
import { hasCode, messageOf, StubctlError } from '../base/errors.js';

/** Load tools open thousands of connections at once; Node's default of 511 would drop some. */
const BACKLOG = 8192;

export async function listenOn(server: Server, host: string, port: number): Promise<void> {
  server.listen({ host, port, backlog: BACKLOG });
  await once(server, 'listening');
}

/** For a command that has a `--port`. */
export async function listenOrExplain(server: Server, host: string, port: number): Promise<void> {
  try {
    await listenOn(server, host, port);
  } catch (error) {
    const why = hasCode(error, 'EADDRINUSE') ? 'it is taken. Choose another with --port' : messageOf(error);
    throw new StubctlError(`Cannot listen on ${host}:${port}: ${why}.`);
  }
}
