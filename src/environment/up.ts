import { randomBytes } from 'node:crypto';
import { messageOf } from '../base/errors.js';
import { bundleHash } from '../base/package.js';
import { type Progress, silent } from '../base/progress.js';
import type { Manifest } from '../manifest/load.js';
import type { Kind } from '../stubs/kind.js';
import { type Actor, checkOwner, ownerOf, withLock } from './access.js';
import { type Change, changesFor, type Observed } from './changes.js';
import type { Environment } from './control.js';
import { peersOf } from './launches.js';
import type { Surroundings } from './place.js';
import { type Plan, planEnvironment } from './plan.js';
import { fixedPorts, PortDealer } from './ports.js';
import { type EnvironmentRecord, hasExpired, RECORD_FORMAT, stubTable } from './record.js';
import { sameProcess } from './replicas.js';
import { Rollout } from './rollout.js';
import type { ProcessId, Runtime, Site } from './runtime.js';
import { fingerprintOf } from './secrets.js';
import { stubStatus } from './status.js';

export interface UpOptions extends Actor {
  /** The stubs that the user named, if any. */
  stubs?: string[];
  dryRun?: boolean;
  savedData?: Surroundings['savedData'];
  /** False leaves a failed start as it is, for a caller that reads its logs and then takes it down. */
  undo?: boolean;
  progress?: Progress;
  signal?: AbortSignal;
}

export interface UpResult {
  environment: Environment;
  plan: Plan;
  changes: Change[];
}

export function newRecord(name: string, owner: string): EnvironmentRecord {
  const secret = randomBytes(32).toString('hex');
  return {
    format: RECORD_FORMAT,
    name,
    owner,
    createdAt: new Date().toISOString(),
    secret,
    stubs: stubTable(),
  };
}

function expiryAfterUp(record: EnvironmentRecord, ttlMs: number | undefined): string | undefined {
  if (ttlMs !== undefined) return new Date(Date.now() + ttlMs).toISOString();
  return hasExpired(record) ? undefined : record.expiresAt;
}

async function observe(environment: Environment): Promise<Observed> {
  const { site, record } = environment;
  const processes = await site.processes();
  const statuses = await Promise.all(
    Object.entries(record.stubs).map((entry) => stubStatus(environment, entry, processes)),
  );
  const finished = new Set(statuses.filter(({ state }) => state === 'finished').map(({ name }) => name));
  return { record, processes, finished };
}

/** Removes what a killed `up` left. */
async function sweep(site: Site, { record, processes }: Observed): Promise<void> {
  const isStray = ({ stub, instance }: ProcessId) =>
    record.stubs[stub]?.instance !== instance || record.stubs[stub].stopped;
  await Promise.all(processes.filter(({ id }) => isStray(id)).map(({ id }) => site.remove(id)));
}

function warnOfStaleWiring({ environment: { record }, plan }: UpResult, progress: Progress): void {
  for (const [name, stub] of Object.entries(record.stubs)) {
    if (stub.stopped || stub.wiring === fingerprintOf(peersOf(stub.dependsOn, record, plan.addresses)))
      continue;
    progress.note(
      `"${name}" still uses an old address of ${stub.dependsOn.join(' or ')}. Run "stubctl up ${name}".`,
    );
  }
}

async function converge(
  runtime: Runtime,
  site: Site,
  manifest: Manifest<Kind>,
  options: UpOptions,
): Promise<UpResult> {
  const { progress = silent, signal, savedData } = options;
  const before = await site.load();
  checkOwner(runtime, before, options);
  const record = before ?? newRecord(manifest.target.name, ownerOf(options));
  const environment = { site, record };
  const plan = planEnvironment(manifest, { runtime, secret: record.secret, codeHash: bundleHash() });
  const [observed, environments] = await Promise.all([observe(environment), runtime.environments()]);
  const result = { environment, plan, changes: changesFor(plan.stubs, observed, options.stubs ?? []) };
  if (options.dryRun) return result;

  const dealer = new PortDealer(runtime, environments, fixedPorts(plan.stubs));
  const nodes = await runtime.nodes?.();
  const rollout = new Rollout(
    site,
    { record, addresses: plan.addresses, dealer, nodes, savedData },
    progress,
  );
  const { expiresAt } = record;
  const running = observed.processes.filter(({ state }) => state === 'running' || state === 'restarting');
  const wasRunning = (id: ProcessId) => running.some((other) => sameProcess(other.id, id));
  try {
    await sweep(site, observed);
    await site.prepare(plan.groundwork, signal);
    record.expiresAt = expiryAfterUp(record, manifest.settings.ttl);
    await rollout.apply(plan.stubs, result.changes, signal);
  } catch (error) {
    if (options.undo === false) throw error;
    progress.working('Undoing what was started');
    try {
      record.expiresAt = expiresAt;
      await rollout.undo(wasRunning);
      if (running.length === 0) await site.vacate();
      if (!before) await site.destroy();
    } catch (undoError) {
      progress.note(
        `Not everything could be undone (${messageOf(undoError)}). Run "stubctl up" or "stubctl down".`,
      );
    }
    throw error;
  }
  await rollout.commit();
  warnOfStaleWiring(result, progress);
  return result;
}

/** Makes the chosen stubs answer, changing only what differs. If it fails or is aborted, things are as they were. */
export function up(runtime: Runtime, manifest: Manifest<Kind>, options: UpOptions = {}): Promise<UpResult> {
  const site = runtime.site(manifest.target.name);
  const work = () => converge(runtime, site, manifest, options);
  return options.dryRun ? work() : withLock(site, options.signal, work);
}
