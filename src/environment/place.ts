import { randomBytes } from 'node:crypto';
import { clientTls, type TlsMaterial } from '../tls/material.js';
import { type Addresses, LOOPBACK } from './addresses.js';
import { type Placement, peersOf } from './launches.js';
import type { StubPlan } from './plan.js';
import type { PortDealer } from './ports.js';
import type { EnvironmentRecord, StubRecord } from './record.js';
import { controlToken, fingerprintOf } from './secrets.js';

export interface Surroundings {
  record: EnvironmentRecord;
  addresses: Addresses;
  dealer: PortDealer;
}

async function generatedTlsFor(plan: StubPlan, addresses: Addresses, former?: StubRecord) {
  if (!plan.tls || !('generate' in plan.tls)) return undefined;
  const { generate } = plan.tls;
  const hosts = [
    ...new Set(['localhost', LOOPBACK, '::1', addresses.publicHost, plan.name, ...generate.hosts]),
  ];
  const askedFor = fingerprintOf({ ...generate, hosts });
  if (former?.generatedTls?.askedFor === askedFor) return former.generatedTls;
  const { generateTls } = await import('../tls/generate.js');
  return { askedFor, material: await generateTls({ ...generate, hosts }) };
}

/** Decides what a plan leaves open: ports, certificates and an instance id. A stub keeps what it had, where it can. */
export async function place(plan: StubPlan, around: Surroundings, former?: StubRecord): Promise<Placement> {
  const { record, addresses, dealer } = around;
  const ports: StubRecord['ports'] = {};
  for (const [name, need] of Object.entries(plan.ports ?? {})) {
    ports[name] = await dealer.deal(addresses.bind, need, former?.ports[name]?.number);
  }
  const generatedTls = await generatedTlsFor(plan, addresses, former);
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
    host: addresses.publicHost,
    ports,
    controlPort: plan.worker && (await dealer.auto(LOOPBACK, former?.controlPort)),
    endpoints: plan.endpoints ?? {},
    values: plan.values ?? {},
    tls: tls && clientTls(tls),
    generatedTls,
  };
  return { plan, stub, addresses, peers, tls, controlToken: controlToken(record) };
}
