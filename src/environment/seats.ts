import { type Addresses, LOOPBACK } from './addresses.js';
import type { StubPlan } from './plan.js';
import type { PortDealer } from './ports.js';
import type { Seat, StubRecord } from './record.js';
import { replicasOf, spread } from './replicas.js';
import type { Node } from './runtime.js';

export interface Seating {
  addresses: Addresses;
  dealer: Pick<PortDealer, 'deal' | 'auto'>;
  nodes?: Node[];
}

type Ports = Pick<Seat, 'ports' | 'controlPort'>;

/** `first` is given for a replica that shares a machine with one that has those ports already. */
async function dealPorts(plan: StubPlan, seating: Seating, former?: Ports, first?: Ports): Promise<Ports> {
  const { addresses, dealer } = seating;
  const ports: Seat['ports'] = {};
  for (const [name, need] of Object.entries(plan.ports ?? {})) {
    // On the network one name stands for all replicas, so there they must all have one port.
    const inside = need.inside ?? (addresses.containers ? first?.ports[name]?.number : undefined);
    const wanted = first ? { number: 'auto' as const, inside } : need;
    ports[name] = await dealer.deal(addresses.bind, wanted, former?.ports[name]?.number);
  }
  return { ports, controlPort: plan.worker && (await dealer.auto(LOOPBACK, former?.controlPort)) };
}

/** Each different set of ports among these, in order. */
function portSets(seats: Ports[]): Ports[] {
  return [...new Map(seats.map((seat) => [JSON.stringify([seat.ports, seat.controlPort]), seat])).values()];
}

/** A node and ports for each replica. The first on every node have the same ports, as have the second, and so on. */
export async function seatsFor(
  plan: StubPlan,
  seating: Seating,
  former?: StubRecord,
): Promise<[Seat, ...Seat[]]> {
  const count = plan.replicas ?? 1;
  const before = former ? replicasOf(former) : [];
  const formerSets = portSets(before);
  const formerNodes = before.map(({ node }) => node);
  const nodes = seating.nodes ? spread(count, seating.nodes, formerNodes) : [];
  const first = await dealPorts(plan, seating, formerSets[0]);
  const sets = [first];
  const seatOf = async (replica: number): Promise<Seat> => {
    const node = nodes[replica];
    const rank = node ? nodes.slice(0, replica).filter((other) => other === node).length : replica;
    sets[rank] ??= await dealPorts(plan, seating, formerSets[rank], first);
    return { node: node?.id, host: node?.host ?? seating.addresses.publicHost, ...sets[rank] };
  };
  const seats: [Seat, ...Seat[]] = [await seatOf(0)];
  while (seats.length < count) seats.push(await seatOf(seats.length));
  return seats;
}

export function vacatedBy(seats: Seat[], former: StubRecord): StubRecord['vacated'] {
  const held = [...(former.vacated ?? []), ...replicasOf(former)];
  const left = held.filter(({ replica, node }) => replica >= seats.length || seats[replica]?.node !== node);
  return left.length > 0 ? left.map(({ replica, node }) => ({ replica, node })) : undefined;
}
