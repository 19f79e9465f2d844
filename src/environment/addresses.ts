import { isIPv6 } from 'node:net';
import type { StubRecord } from './record.js';
import { isReplicated, replicasOf } from './replicas.js';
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

/** `urls` beside `url`, and so on: every replica's, with commas between. */
function endpointLists(stub: StubRecord): Record<string, string> {
  const all = replicasOf(stub).map((replica) => endpointsOf(replica));
  const listOf = (field: string) => [`${field}s`, all.map((endpoints) => endpoints[field]).join(',')];
  return Object.fromEntries(Object.keys(stub.endpoints).map(listOf));
}

/** On the network one name stands for all replicas, so only users get lists. */
export function fieldsOf(stub: StubRecord, networkName?: string): Record<string, string> {
  const lists = isReplicated(stub) && !networkName ? endpointLists(stub) : {};
  return { ...endpointsOf(stub, networkName), ...lists, ...stub.values };
}
