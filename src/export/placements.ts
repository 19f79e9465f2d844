import { bundleHash } from '../base/package.js';
import type { Placement } from '../environment/launches.js';
import { place } from '../environment/place.js';
import { type Plan, planEnvironment } from '../environment/plan.js';
import { fixedPorts, PortDealer } from '../environment/ports.js';
import { type EnvironmentRecord, stubTable } from '../environment/record.js';
import { deriveSecret, fingerprintOf } from '../environment/secrets.js';
import { newRecord } from '../environment/up.js';
import type { Manifest } from '../manifest/load.js';
import type { Kind } from '../stubs/kind.js';
import type { Target } from './target.js';

export interface Placed {
  record: EnvironmentRecord;
  plan: Plan;
  placements: Placement[];
}

/** The machine that will run it cannot be asked. */
const NOTHING_LISTENS = { portHolder: () => Promise.resolve(undefined) };

/** Decides all that `up` would. Credentials, ports and certificates stay as `former` has them. */
export async function placeAll(
  manifest: Manifest<Kind>,
  target: Target,
  former?: EnvironmentRecord,
): Promise<Placed> {
  const { name } = manifest.target;
  const record = { ...(former ?? newRecord(name, 'export')), name, stubs: stubTable() };
  const settings = { ...manifest.settings, bind: target.bind ?? manifest.settings.bind };
  const runtime = { name: target.name, containers: true, remoteHost: target.remoteHost };
  const plan = planEnvironment(
    { ...manifest, settings },
    { runtime, secret: record.secret, codeHash: bundleHash() },
  );
  const dealer = new PortDealer(NOTHING_LISTENS, former ? [former] : [], fixedPorts(plan.stubs));
  const placements: Placement[] = [];
  for (const stubPlan of plan.stubs) {
    const addresses = {
      ...plan.addresses,
      publicHost: target.hostOf?.(stubPlan.name) ?? plan.addresses.publicHost,
    };
    const before = former?.stubs[stubPlan.name];
    const placement = await place(stubPlan, { record, addresses, dealer }, before);
    const { stub } = placement;
    // An engine replaces a container whose description differs, so what is unchanged must stay the same.
    stub.instance = deriveSecret(
      record.secret,
      [stub.fingerprint, stub.wiring, fingerprintOf(placement.tls ?? null)],
      8,
    );
    if (stub.instance === before?.instance) stub.generation = before.generation;
    record.stubs[stubPlan.name] = stub;
    placements.push(placement);
  }
  return { record, plan, placements };
}
