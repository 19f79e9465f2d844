// Whether something answers at an address, as seen from this machine.
import { once } from 'node:events';
import { type IncomingMessage, request } from 'node:http';
import { connect, isIP, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import { StubctlError } from '../base/errors.js';
import type { ProbeAddress } from '../stubs/needs.js';
import { LOOPBACK } from './addresses.js';
import type { Environment } from './control.js';
import { portNamed } from './record.js';

/** Docker's proxy accepts a connection for a container that does not listen yet, and closes it within this time. */
const PROXY_CLOSES_WITHIN_MS = 150;

export interface Door {
  host: string;
  port: number;
  /** It is a stub's, and the host listens for it on its loopback address too. */
  onLoopback: boolean;
  proxied: boolean;
}

/** `bind` is where the host listens for stubs. */
export function doorOf({ record, site }: Environment, { host, port }: ProbeAddress, bind: string): Door {
  const stub = record.stubs[host];
  if (!stub) return { host, port: Number(port), onLoopback: false, proxied: false };
  const found = portNamed(stub, port);
  if (!found) {
    const which = port === undefined ? 'no port' : `no port "${port}"`;
    throw new StubctlError(`"${host}" has ${which} to wait on. Declare it, or name one that it has.`);
  }
  const onLoopback = [LOOPBACK, '0.0.0.0', '::'].includes(bind);
  return { host: stub.host, port: found.number, onLoopback, proxied: site.folders === undefined };
}

/** A remote host's firewall may let nothing through but SSH, so a tunnel comes first. */
async function open({ site }: Environment, door: Door, signal: AbortSignal): Promise<Duplex> {
  const tunnel = door.onLoopback ? await site.tunnel?.(door.port) : undefined;
  if (tunnel) return tunnel;
  const socket = connect({ host: door.host, port: door.port, signal });
  await once(socket, 'connect');
  return socket;
}

/** Throws unless a connection is accepted. */
export async function knockTcp(environment: Environment, door: Door, signal: AbortSignal): Promise<void> {
  const socket = await open(environment, door, signal);
  const closed = new Promise<'closed'>((resolve) => {
    for (const event of ['end', 'close', 'error']) socket.on(event, () => resolve('closed'));
  });
  const greeted = new Promise((resolve) => socket.once('data', resolve));
  const outcome = door.proxied && (await Promise.race([greeted, closed, sleep(PROXY_CLOSES_WITHIN_MS)]));
  socket.destroy();
  if (outcome === 'closed') throw new StubctlError('nothing listens there');
}

/** It sends nothing secret and only asks whether the server is there, so any certificate will do. */
async function secured(socket: Duplex, host: string): Promise<Duplex> {
  const tls = await import('node:tls');
  return tls.connect({ socket, servername: isIP(host) ? undefined : host, rejectUnauthorized: false });
}

/** Throws unless a GET is answered with a status below 400. */
export async function knockHttp(
  environment: Environment,
  door: Door,
  { path, secure }: { path: string; secure: boolean },
  signal: AbortSignal,
): Promise<void> {
  const plain = await open(environment, door, signal);
  try {
    const socket = secure ? await secured(plain, door.host) : plain;
    const { host, port } = door;
    const outgoing = request({ host, port, path, signal, createConnection: () => socket as Socket });
    // Closing the socket below is an error to a response that is still being sent.
    outgoing.on('error', () => undefined).end();
    const [response]: IncomingMessage[] = await once(outgoing, 'response');
    const status = response?.destroy().statusCode ?? 0;
    if (status >= 400) throw new StubctlError(`it answers with status ${status}`);
  } finally {
    plain.destroy();
  }
}
