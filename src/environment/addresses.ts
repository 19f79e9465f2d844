import { isIPv6 } from 'node:net';
import type { StubRecord } from './record.js';
import type { RuntimeFacts } from './runtime.js';

export const LOOPBACK = '127.0.0.1';
const EVERYWHERE = '0.0.0.0';

export interface Addresses {
  containers: boolean;
  /** Where the host listens for a stub. */
  bind: string;
  /** What users connect to. */
  publicHost: string;
  /** What a worker itself listens on. */
  listen: string;
  listenForControl: string;
}

export function isLoopback(address: string): boolean {
  return address.startsWith('127.') || address === '::1';
}

export function addressesFor(
  { containers, remoteHost }: RuntimeFacts,
  wanted: string | undefined,
): Addresses {
  const bind = wanted ?? (remoteHost ? EVERYWHERE : LOOPBACK);
  const publicHost = bind === EVERYWHERE || bind === '::' ? (remoteHost ?? LOOPBACK) : bind;
  const listen = containers ? EVERYWHERE : bind;
  return { containers, bind, publicHost, listen, listenForControl: containers ? EVERYWHERE : LOOPBACK };
}

/** A stub's endpoints for a user, or, given its `networkName`, for a container on its network. */
export function endpointsOf(stub: StubRecord, networkName?: string): Record<string, string> {
  const host = networkName ?? (isIPv6(stub.host) ? `[${stub.host}]` : stub.host);
  const resolved = Object.entries(stub.endpoints).map(([field, endpoint]) => {
    if (typeof endpoint === 'string') return [field, endpoint];
    const { number, inside } = stub.ports[endpoint.port] ?? {};
    const port = networkName ? (inside ?? number) : number;
    return [field, endpoint.pattern.replaceAll('{host}', host).replaceAll('{port}', String(port))];
  });
  return Object.fromEntries(resolved);
}

export function fieldsOf(stub: StubRecord, networkName?: string): Record<string, string> {
  return { ...endpointsOf(stub, networkName), ...stub.values };
}
