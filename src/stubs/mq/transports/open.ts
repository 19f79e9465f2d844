import { messageOf, StubctlError } from '../../../base/errors.js';
import type { Peer } from '../../../worker/spec.js';
import type { WorkerContext } from '../../../worker/worker.js';
import { ReconnectingTransport } from './reconnecting.js';
import type { TransportSettings } from './settings.js';
import type { Connect } from './transport.js';

export type TransportContext = Pick<WorkerContext, 'log' | 'file'>;

function needingNothing({ fields }: Peer): TransportSettings {
  return { name: fields.amqpUrl ? 'amqp' : fields.restUrl ? 'rest' : 'mqi' };
}

async function connectorOf(
  peer: Peer,
  context: TransportContext,
  { name, mqi }: TransportSettings,
): Promise<Connect> {
  if (name === 'amqp') return (await import('./amqp/connection.js')).amqpConnector(peer);
  if (name === 'rest') return (await import('./rest/connection.js')).restConnector(peer);
  return (await import('./mqi/connection.js')).mqiConnector(peer, mqi ?? {}, context);
}

/**
 * Connects to an `mq` stub, and from then on reconnects with back-off. With no settings it takes
 * the first of `amqp`, `rest` and `mqi` that the stub offers.
 */
export async function openTransport(
  peer: Peer,
  context: TransportContext,
  settings = needingNothing(peer),
): Promise<ReconnectingTransport> {
  const transport = new ReconnectingTransport(await connectorOf(peer, context, settings), context.log);
  await transport.open().catch((error: unknown) => {
    throw new StubctlError(`Cannot connect over ${settings.name}. ${messageOf(error)}`, { cause: error });
  });
  return transport;
}
