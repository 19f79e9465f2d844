// Pure. A stub that is not replicated is its own replica 0, so most code need not tell the two apart.
import type { Role, Seat, StubRecord } from './record.js';
import type { Node, ProcessId } from './runtime.js';

/** A stub's record, with one replica's address and ports in place of the first's. */
export interface ReplicaRecord extends StubRecord {
  replica: number;
}

export function replicasOf(stub: StubRecord): ReplicaRecord[] {
  const seats: Seat[] = [stub, ...(stub.others ?? [])];
  return seats.map((seat, replica) => ({ ...stub, ...seat, replica }));
}

export const isReplicated = ({ others = [] }: StubRecord) => others.length > 0;

/** The words that tell a replica's process or data from the first's, in a name. */
export const replicaWords = ({ replica }: Pick<ProcessId, 'replica'>) => (replica ? [String(replica)] : []);

export function processId(stub: string, { instance, replica, node }: ReplicaRecord, role: Role): ProcessId {
  return { stub, role, instance, replica: replica || undefined, node };
}

export function sameProcess(one: ProcessId, other: ProcessId): boolean {
  const key = (id: ProcessId) => [id.stub, id.role, id.instance, ...replicaWords(id)].join('.');
  return key(one) === key(other);
}

/** An even spread, in which a replica stays with its data if it can. Of equal nodes the earlier is taken. */
export function spread(count: number, nodes: Node[], former: (string | undefined)[]): Node[] {
  const chosen: (Node | undefined)[] = Array.from({ length: count });
  const loadOf = (node: Node) => chosen.filter((other) => other === node).length;
  const least = Math.floor(count / nodes.length);
  const hasRoom = (node: Node) =>
    loadOf(node) < least ||
    (loadOf(node) === least && nodes.filter((other) => loadOf(other) > least).length < count % nodes.length);
  for (let replica = 0; replica < count; replica++) {
    chosen[replica] = nodes.find((node) => node.id === former[replica] && hasRoom(node));
  }
  for (let replica = 0; replica < count; replica++) {
    chosen[replica] ??= nodes.toSorted((a, b) => loadOf(a) - loadOf(b))[0];
  }
  return chosen.filter((node) => node !== undefined);
}
