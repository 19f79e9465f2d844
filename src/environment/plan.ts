import type { Attachment } from '../manifest/attachment.js';
import type { Manifest } from '../manifest/load.js';
import type { KeyValue } from '../manifest/syntax.js';
import type { Kind } from '../stubs/kind.js';
import type { Needs } from '../stubs/needs.js';
import { type Addresses, addressesFor, isLoopback } from './addresses.js';
import type { Groundwork, Launch, RuntimeFacts } from './runtime.js';
import { deriveSecret, fingerprintOf } from './secrets.js';

export interface StubPlan extends Needs {
  name: string;
  kind: string;
  dependsOn: string[];
  resources: Launch['resources'];
  attachments: Attachment[];
  tunables: Record<string, KeyValue>;
  seed?: number;
  /** Absent for one. */
  replicas?: number;
  /** Differs when, and only when, the stub must be started anew. */
  fingerprint: string;
}

export interface Plan {
  addresses: Addresses;
  groundwork: Groundwork;
  /** The chosen stubs, each after those that it depends on. */
  stubs: StubPlan[];
}

export interface PlanInputs {
  runtime: RuntimeFacts;
  secret: string;
  /** Of the code that workers run. */
  codeHash: string;
}

function stubSeed(seed: number | undefined, name: string): number | undefined {
  return seed === undefined ? undefined : Number.parseInt(fingerprintOf([seed, name]).slice(0, 12), 16);
}

/** Pure: the same manifest and inputs give the same plan. */
export function planEnvironment(manifest: Manifest<Kind>, { runtime, secret, codeHash }: PlanInputs): Plan {
  const { bind, seed, network, baseImage } = manifest.settings;
  const addresses = addressesFor(runtime, bind);
  const plans = new Map<string, StubPlan>();
  for (const stub of manifest.stubs) {
    const { name, kind, config, dependsOn, resources, replicas, attachments, tunables } = stub;
    if (!manifest.chosen.has(name)) continue;
    const needs = kind.plan(config, {
      name,
      containers: runtime.containers,
      exposed: !isLoopback(addresses.bind),
      secret: (label, length) => deriveSecret(secret, [name, label], length),
    });
    const own = {
      ...needs,
      name,
      kind: kind.name,
      dependsOn,
      resources,
      replicas,
      seed: stubSeed(seed, name),
    };
    const toldOfOthers = dependsOn.map((other) => {
      const { engine, ports, endpoints, values, tls } = plans.get(other) ?? {};
      return { engine, ports, endpoints, values, tls };
    });
    const fingerprint = fingerprintOf({
      own,
      toldOfOthers,
      files: attachments.map((attachment) => attachment.name),
      bind: addresses.bind,
      code: needs.worker && codeHash,
      container: runtime.containers && { network, baseImage },
    });
    plans.set(name, { ...own, attachments, tunables, fingerprint });
  }
  const stubs = [...plans.values()];
  const programs = stubs.flatMap(({ worker, server }) => [
    ...(worker ? [{ worker: { packages: worker.packages ?? [] } }] : []),
    ...(server ? [server.program] : []),
  ]);
  return { addresses, stubs, groundwork: { programs, subnet: network?.subnet, baseImage } };
}
