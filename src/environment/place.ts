import { randomBytes } from 'node:crypto';
import { clientTls, type TlsMaterial } from '../tls/material.js';
import { LOOPBACK } from './addresses.js';
import { type Placement, peersOf } from './launches.js';
import type { StubPlan } from './plan.js';
import type { EnvironmentRecord, Seat, StubRecord } from './record.js';
import type { ProcessId } from './runtime.js';
import { type Seating, seatsFor, vacatedBy } from './seats.js';
import { controlToken, fingerprintOf } from './secrets.js';

export interface Surroundings extends Seating {
  record: EnvironmentRecord;
  /** The path of the saved data that a new process starts from, if any. */
  savedData?(id: ProcessId): string | undefined;
}

async function generatedTlsFor(plan: StubPlan, seats: Seat[], former?: StubRecord) {
  if (!plan.tls || !('generate' in plan.tls)) return undefined;
  const { generate } = plan.tls;
  const hosts = [
    ...new Set([
      'localhost',
      LOOPBACK,
      '::1',
      ...seats.map(({ host }) => host),
      plan.name,
      ...generate.hosts,
    ]),
  ];
  const askedFor = fingerprintOf({ ...generate, hosts });
  if (former?.generatedTls?.askedFor === askedFor) return former.generatedTls;
  const { generateTls } = await import('../tls/generate.js');
  return { askedFor, material: await generateTls({ ...generate, hosts }) };
}

/** Decides what a plan leaves open: nodes, ports, certificates and an instance id. A stub keeps what it had, where it can. */
export async function place(plan: StubPlan, around: Surroundings, former?: StubRecord): Promise<Placement> {
  const { record, addresses } = around;
  const seats = await seatsFor(plan, around, former);
  const [first, ...others] = seats;
  const generatedTls = await generatedTlsFor(plan, seats, former);
  const tls: TlsMaterial | undefined =
    plan.tls && 'given' in plan.tls ? plan.tls.given : generatedTls?.material;
  const peers = peersOf(plan.dependsOn, record, addresses);
  const stub: StubRecord = {
    kind: plan.kind,
    engine: plan.engine,
    instance: randomBytes(4).toString('hex'),
    fingerprint: plan.fingerprint,
    wiring: fingerprintOf(peers),
    dependsOn: plan.dependsOn,
    roles: (['server', 'worker'] as const).filter((role) => plan[role]),
    runsOnce: plan.server?.runsOnce,
    whenSaturated: plan.whenSaturated,
    ...first,
    others: others.length > 0 ? others : undefined,
    generation: former && (former.generation ?? 0) + 1,
    vacated: former && vacatedBy(seats, former),
    endpoints: plan.endpoints ?? {},
    values: plan.values ?? {},
    tls: tls && clientTls(tls),
    generatedTls,
  };
  return { plan, stub, addresses, peers, tls, controlToken: controlToken(record) };
}
