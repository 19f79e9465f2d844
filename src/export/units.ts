// Pure: each launch as the Docker runtime would describe it, less what only a running engine can tell.
import { posix } from 'node:path';
import { launchesOf, type Placement } from '../environment/launches.js';
import type { StubPlan } from '../environment/plan.js';
import { replicasOf } from '../environment/replicas.js';
import type { Launch, PortBinding } from '../environment/runtime.js';
import { type ContainerSpec, containerSpec } from '../runtimes/docker/spec/container.js';
import { type Entry, entriesOf, WORKER } from '../runtimes/docker/spec/files.js';
import { isSharedVolume, nameOf } from '../runtimes/docker/spec/names.js';
import { type Image, imageFor } from './images.js';
import { helperCommand } from './inside/orders.js';
import type { Placed } from './placements.js';
import { refuse } from './target.js';
import { type Waits, waitsOf } from './waits.js';

export interface Volume {
  /** Unique in the environment. */
  name: string;
  path: string;
  shared: boolean;
}

/** One container. */
export interface Unit {
  launch: Launch;
  plan: StubPlan;
  image: Image;
  spec: ContainerSpec;
  /** Its files and folders, by their absolute paths. */
  entries: Entry[];
  volumes: Volume[];
  /** What clients use. */
  ports: PortBinding[];
  controlPort?: number;
  /** Succeeds inside it once it answers. */
  check?: string[];
  /** What shows from outside that it answers. */
  ready: Waits;
  /** What must pass before it starts, beside its dependencies. */
  waitOn: Waits;
}

/** An image's own working folder is not known here, so a server whose files lie there is given ours. */
function workingDirOf({ stub, files, data }: Launch, { server }: StubPlan): string | undefined {
  const relative = [...files, data ?? { path: 'data' }].find(({ path }) => !posix.isAbsolute(path));
  if (relative && server?.wired) {
    refuse(
      stub,
      `${relative.path} would go in its image's working folder. Give "files" an absolute path for it.`,
    );
  }
  return relative && WORKER.folder;
}

/** A server names the attachments that it reads. The plain copies are for its worker. */
function withoutSpareCopies(launch: Launch, { attachments }: StubPlan): Launch {
  if (launch.role === 'worker') return launch;
  const names = new Set(attachments.map(({ name }) => name));
  return { ...launch, files: launch.files.filter(({ path }) => !names.has(path)) };
}

function volumesOf(environment: string, { HostConfig }: ContainerSpec): Volume[] {
  return (HostConfig?.Mounts ?? []).map(({ Source, Target }) => ({
    name: Source.slice(nameOf(environment, '').length),
    path: Target,
    shared: isSharedVolume(environment, Source),
  }));
}

function unitOf(launch: Launch, { plan, stub }: Placement, { record }: Placed, baseImage: string): Unit {
  const server = launch.role === 'server' ? plan.server : undefined;
  const image = imageFor(plan.name, launch.program, baseImage);
  const facts = { name: image.name, workingDir: server && workingDirOf(launch, plan) };
  const spec = { WorkingDir: facts.workingDir, ...containerSpec(record.name, launch, facts) };
  const controlPort = server ? undefined : replicasOf(stub)[launch.replica ?? 0]?.controlPort;
  return {
    launch,
    plan,
    image,
    spec,
    entries: entriesOf(launch, facts),
    volumes: volumesOf(record.name, spec),
    ports: launch.ports.filter(({ number }) => number !== controlPort),
    controlPort,
    check: server ? server.readyCommand : helperCommand('check'),
    ready: waitsOf(plan.name, server?.ready ?? [], record),
    waitOn: waitsOf(plan.name, server?.waitOn ?? [], record),
  };
}

/** In the order in which they start. */
export function unitsOf(placed: Placed, baseImage: string): Unit[] {
  return placed.placements.flatMap((placement) =>
    launchesOf(placement).map((launch) =>
      unitOf(withoutSpareCopies(launch, placement.plan), placement, placed, baseImage),
    ),
  );
}

/** The units of the stubs that it depends on, and for a companion its own server. */
export function predecessorsOf({ launch, plan }: Unit, units: Unit[]): Unit[] {
  const isOwnServer = (other: Launch) => other.stub === launch.stub && other.role === 'server';
  if (launch.role === 'worker' && plan.server) return units.filter((other) => isOwnServer(other.launch));
  return units.filter((other) => plan.dependsOn.includes(other.launch.stub));
}
