import { once } from 'node:events';
import { connect } from 'node:net';
import { messageOf, StubctlError } from '../../../base/errors.js';

const TIMEOUT_MS = 10_000;
const CHANNEL_PORT = 1414;
const STANDARD_PORTS = new Map(Object.entries({ 'amqp:': 5672, 'amqps:': 5671, 'http:': 80, 'https:': 443 }));

interface Address {
  host: string;
  port: number;
}

function addressesIn(endpoint: string): Address[] {
  if (endpoint.includes('://')) {
    const { hostname, port, protocol } = new URL(endpoint);
    return [{ host: hostname.replace(/^\[|\]$/g, ''), port: Number(port || STANDARD_PORTS.get(protocol)) }];
  }
  return endpoint.split(',').map((name) => {
    const [host = '', port] = name.trim().split(/[()]/);
    return { host, port: Number(port ?? CHANNEL_PORT) };
  });
}

async function reach(address: Address): Promise<void> {
  const socket = connect({ ...address, signal: AbortSignal.timeout(TIMEOUT_MS) });
  await once(socket, 'connect');
  socket.destroy();
}

/** Takes a URL or a connection name. Of a list of names one is enough, since the others may be on standby. */
export async function checkListens(key: string, endpoint: string): Promise<void> {
  try {
    await Promise.any(addressesIn(endpoint).map(reach));
  } catch (error) {
    const cause = messageOf(error instanceof AggregateError ? error.errors[0] : error);
    throw new StubctlError(
      `Cannot reach ${endpoint}: ${cause}. Check "${key}", and that the queue manager runs.`,
    );
  }
}
