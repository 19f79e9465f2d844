import { createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import rhea from 'rhea';
import { serverTls, type TlsMaterial } from '../../../tls/material.js';
import type { QueueManager } from '../broker/queue-manager.js';
import { describeReason, REASON } from '../wire/reasons.js';
import { acceptConnection } from './connection.js';

/** Finds a client whose machine has gone, so that the messages it holds come back. */
const SOCKET_OPTIONS = { noDelay: true, keepAlive: true, keepAliveInitialDelay: 30_000 };

export function createAmqpServer(manager: QueueManager, tls: TlsMaterial | undefined): Server {
  const container = rhea.create_container({ id: manager.config.queueManager });
  container.sasl_server_mechanisms.enable_plain((user: string | null, password: string | null) => {
    if (manager.admits(user ?? '', password ?? '')) return true;
    manager.noteRefusal(
      `An AMQP client gave a wrong user or password. (${describeReason(REASON.NOT_AUTHORIZED)})`,
    );
    return false;
  });
  if (manager.config.allowAnonymous) container.sasl_server_mechanisms.enable_anonymous();
  const accept = (socket: Socket) => acceptConnection(socket, container, manager);
  if (!tls) return createServer(SOCKET_OPTIONS, accept);
  return createTlsServer({ ...SOCKET_OPTIONS, ...serverTls(tls) }, accept);
}
