// rhea does SASL, open and close, heartbeats and the reading of frames. Those of sessions are taken from it here,
// through handlers that it does not declare, which is why its version is pinned.
import type { Socket } from 'node:net';
import type { Container } from 'rhea';
import { messageOf } from '../../../base/errors.js';
import type { QueueManager } from '../broker/queue-manager.js';
import type { Fields } from '../wire/amqp-values.js';
import { Output } from './output.js';
import { AmqpError, composite, isSet } from './protocol.js';
import { type Client, Session } from './session.js';
import { Transactions } from './transactions.js';

const MAX_FRAME_BYTES = 1024 ** 2;
const SMALLEST_FRAME_BYTES = 512;
const TRANSFER_FIELDS_BYTES = 64;
const LINK_FRAMES = ['attach', 'flow', 'transfer', 'disposition', 'detach'] as const;

interface Frame {
  channel: number;
  performative: { value: Fields };
  payload?: Buffer;
}

type Internals = Record<`on_${'begin' | 'end' | (typeof LINK_FRAMES)[number]}`, (frame: Frame) => void> & {
  accept(socket: Socket): void;
  /** Of a frame that has not all arrived. */
  frame_size?: number;
};

export function acceptConnection(socket: Socket, container: Container, manager: QueueManager): void {
  const connection = container.create_connection({
    max_frame_size: MAX_FRAME_BYTES,
    offered_capabilities: ['ANONYMOUS-RELAY'],
    properties: { product: 'stubctl' },
    reconnect: false,
    port: socket.localPort ?? 0,
  });
  const internals = connection as unknown as Internals;
  const sessions = new Map<number, Session>();
  const output = new Output(socket, {
    beforeWrite: () => manager.store.flush(),
    onRoom: () => sessions.forEach((session) => void session.resume()),
  });
  const client: Client = { manager, output, transactions: new Transactions(), maxPayloadBytes: 0 };

  function sessionOf({ channel }: Frame): Session {
    const session = sessions.get(channel);
    if (!session) throw new AmqpError('amqp:illegal-state', `Channel ${channel} has no session.`);
    return session;
  }

  function closeSessions(orderly: boolean): void {
    for (const session of sessions.values()) session.stop();
    for (const session of sessions.values()) session.close(orderly);
    sessions.clear();
  }

  function drop(error: unknown): void {
    manager.noteRefusal(`Dropped an AMQP connection: ${messageOf(error)}`);
    socket.destroy();
  }

  internals.on_begin = ({ channel, performative }) => {
    if (!connection.is_remote_open() || sessions.has(channel))
      throw new AmqpError('amqp:illegal-state', `A session cannot begin on channel ${channel} now.`);
    const frameBytes = Math.min(connection.max_frame_size || MAX_FRAME_BYTES, MAX_FRAME_BYTES);
    client.maxPayloadBytes = Math.max(frameBytes, SMALLEST_FRAME_BYTES) - TRANSFER_FIELDS_BYTES;
    sessions.set(channel, new Session(client, channel, performative.value));
  };
  internals.on_end = (frame) => {
    const session = sessionOf(frame);
    sessions.delete(frame.channel);
    session.stop();
    session.close(!isSet(frame.performative.value[0]));
    session.send(composite('end'));
  };
  for (const name of LINK_FRAMES)
    internals[`on_${name}`] = (frame) => sessionOf(frame)[name](frame.performative.value, frame.payload);

  connection.on('connection_close', () => {
    closeSessions(!connection.error);
    manager.store.flush();
  });
  connection.on('disconnected', () => closeSessions(false));
  connection.on('protocol_error', drop).on('error', drop);
  internals.accept(socket);
  socket.on('close', () => closeSessions(false));
  socket.on('data', () => {
    if ((internals.frame_size ?? 0) > MAX_FRAME_BYTES)
      drop(`A frame is larger than ${MAX_FRAME_BYTES} bytes.`);
  });
}
