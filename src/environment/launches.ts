// Pure: a stub's plan, once its ports are known, as processes with nothing left to decide.
import type { FileNeed, ServerNeed, WorkerNeed } from '../stubs/needs.js';
import type { TlsMaterial } from '../tls/material.js';
import { type Peer, REPLICA_VARIABLE, SPEC_FILE, type WorkerSpec } from '../worker/spec.js';
import { type Addresses, fieldsOf, LOOPBACK } from './addresses.js';
import type { StubPlan } from './plan.js';
import type { EnvironmentRecord, StubRecord } from './record.js';
import { isReplicated, processId, type ReplicaRecord, replicasOf } from './replicas.js';
import type { Folders, Launch, LaunchFile, PortBinding } from './runtime.js';
import { FORMATS, variablesOf } from './variables.js';
import { wire } from './wiring.js';

export interface Placement {
  plan: StubPlan;
  stub: StubRecord;
  addresses: Addresses;
  peers: Record<string, Peer>;
  controlToken: string;
  tls?: TlsMaterial;
  folders?: Folders;
}

/** A placement as one replica sees it. */
type Seated = Placement & { stub: ReplicaRecord };

function asPeer(name: string, stub: StubRecord, { containers }: Addresses): Peer {
  return { engine: stub.engine, fields: fieldsOf(stub, containers ? name : undefined), tls: stub.tls };
}

export function peersOf(
  names: string[],
  record: EnvironmentRecord,
  addresses: Addresses,
): Record<string, Peer> {
  const stubs = Object.entries(record.stubs).filter(([name]) => names.includes(name));
  const sorted = stubs.sort(([a], [b]) => names.indexOf(a) - names.indexOf(b));
  return Object.fromEntries(sorted.map(([name, stub]) => [name, asPeer(name, stub, addresses)]));
}

function bindings({ stub, addresses }: Placement): PortBinding[] {
  return Object.values(stub.ports).map(({ number, inside }) => ({
    address: addresses.bind,
    number,
    inside: inside ?? number,
  }));
}

function attachedFiles({ attachments }: StubPlan): LaunchFile[] {
  const unique = new Map(attachments.map(({ name, localPath }) => [name, { path: name, localPath }]));
  return [...unique.values()];
}

function serverFile(file: FileNeed, { plan, peers, tls }: Placement): LaunchFile[] {
  const { path } = file;
  if ('text' in file) return [file];
  if ('attachment' in file) {
    const found = plan.attachments.find(({ name }) => name === file.attachment);
    return found ? [{ path, localPath: found.localPath, ...(file.executable && { executable: true }) }] : [];
  }
  if ('tls' in file) {
    const text = tls?.[file.tls];
    return text === undefined ? [] : [{ path, text }];
  }
  const variables = Object.entries(peers).map(([name, { fields }]) => variablesOf(name, fields));
  return [{ path, text: FORMATS[file.variables](Object.assign({}, ...variables)) }];
}

function serverLaunch(server: ServerNeed, placement: Seated): Launch {
  const { plan, stub } = placement;
  // A wired server names each of its files, and would only be confused by second copies.
  const attached = server.wired ? [] : attachedFiles(plan);
  const launch: Launch = {
    ...processId(plan.name, stub, 'server'),
    program: server.program,
    env: server.env ?? {},
    files: [...attached, ...(server.files ?? []).flatMap((file) => serverFile(file, placement))],
    data: server.data,
    volumes: server.volumes,
    stop: server.stop,
    ports: bindings(placement),
    answersToName: true,
    restart: server.restart ?? !server.runsOnce,
    resources: plan.resources,
  };
  return server.wired ? wire(launch, server, placement) : launch;
}

function workerLaunch(worker: WorkerNeed, placement: Seated): Launch {
  const { plan, stub, addresses, peers, tls } = placement;
  const alone = plan.server === undefined;
  const controlPort = stub.controlPort ?? 0;
  const ownPorts = Object.entries(alone ? stub.ports : {}).map(([name, { number, inside }]) => [
    name,
    inside ?? number,
  ]);
  const spec: WorkerSpec = {
    stub: plan.name,
    instance: stub.instance,
    module: worker.module,
    config: worker.config,
    tunables: plan.tunables,
    seed: plan.seed,
    replicas: plan.replicas,
    generation: stub.generation,
    listen: { host: addresses.listen, ports: Object.fromEntries(ownPorts) },
    control: { host: addresses.listenForControl, port: controlPort, token: placement.controlToken },
    tls: alone ? tls : undefined,
    peers: { ...peers, [plan.name]: asPeer(plan.name, stub, addresses) },
  };
  return {
    ...processId(plan.name, stub, 'worker'),
    program: { worker: { packages: worker.packages ?? [] } },
    env: isReplicated(stub) ? { [REPLICA_VARIABLE]: String(stub.replica) } : {},
    files: [{ path: SPEC_FILE, text: JSON.stringify(spec) }, ...attachedFiles(plan)],
    ports: [
      ...(alone ? bindings(placement) : []),
      { address: LOOPBACK, number: controlPort, inside: controlPort },
    ],
    answersToName: alone,
    restart: true,
    plainOnly:
      !worker.callsOut && Object.values(spec.peers).every((peer) => !peer.tls && peer.engine !== 'external'),
    resources: alone ? plan.resources : undefined,
  };
}

/** In the order in which they start. There is one for each replica. */
export function launchesOf(placement: Placement): Launch[] {
  const { server, worker } = placement.plan;
  const seated = replicasOf(placement.stub).map((stub) => ({ ...placement, stub }));
  return [
    ...(server ? seated.map((replica) => serverLaunch(server, replica)) : []),
    ...(worker ? seated.map((replica) => workerLaunch(worker, replica)) : []),
  ];
}
