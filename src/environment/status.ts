import { messageOf } from '../base/errors.js';
import type { Stats, WorkerStatus } from '../worker/spec.js';
import { endpointsOf } from './addresses.js';
import { askWorker, type Environment } from './control.js';
import { hasExpired, type StubRecord } from './record.js';
import { isReplicated, processId, type ReplicaRecord, replicasOf } from './replicas.js';
import type { ProcessId, ProcessState, Runtime } from './runtime.js';
import { totalLoad, totalStats } from './totals.js';

const ANSWER_TIMEOUT_MS = 3000;

interface Condition extends Pick<WorkerStatus, 'load' | 'changed'> {
  /** Why it is not ready. */
  reason?: string;
  endpoints: Record<string, string>;
  /** On the host. */
  ports: number[];
  stats: Stats;
  restarts: number;
  pid?: number;
  container?: string;
}

export interface ReplicaStatus extends Condition {
  replica: number;
  host: string;
  state: StubStatus['state'] | 'lost';
}

/** With replicas, the figures are totals, and the endpoints and the process are the first's. */
export interface StubStatus extends Condition {
  name: string;
  kind: string;
  engine?: string;
  state: 'starting' | 'ready' | 'finished' | 'failed' | 'stopped';
  /** Only where there are several. */
  replicas?: ReplicaStatus[];
}

export interface EnvironmentStatus {
  name: string;
  runtime: string;
  owner: string;
  createdAt?: string;
  expiresAt?: string;
  stubs: StubStatus[];
}

type Health = Pick<ReplicaStatus, 'state' | 'reason'> & Partial<Omit<WorkerStatus, 'state'>>;

/** A stub is in the first of these that any of its replicas is in. */
const WORST_FIRST = ['failed', 'starting', 'stopped', 'ready', 'finished'] as const;

export function processIds(name: string, stub: StubRecord): ProcessId[] {
  return stub.roles.flatMap((role) => replicasOf(stub).map((replica) => processId(name, replica, role)));
}

/** The server first, where there is one. */
export function processesOf(name: string, stub: StubRecord, processes: ProcessState[]): ProcessState[] {
  const own = processes.filter(({ id }) => id.stub === name && id.instance === stub.instance);
  return stub.roles.flatMap((role) => own.filter(({ id }) => id.role === role));
}

export function hasFinished(stub: StubRecord, [first]: ProcessState[]): boolean {
  return stub.runsOnce === true && first?.state === 'exited' && first.exitCode === 0;
}

async function healthOf(
  environment: Environment,
  name: string,
  stub: ReplicaRecord,
  own: ProcessState[],
): Promise<Health> {
  if (stub.stopped) return { state: 'stopped' };
  const lost = own.find(({ state }) => state === 'lost');
  if (lost) return { state: 'lost', reason: `it is lost with its node. ${lost.reason}` };
  const down = own.find(({ state }) => state === 'exited' || state === 'restarting');
  if (down && hasExpired(environment.record)) return { state: 'stopped', reason: 'its ttl ran out' };
  if (hasFinished(stub, own)) return { state: 'finished' };
  if (down) {
    const next = down.state === 'restarting' ? ', and is being restarted' : '';
    const reason = down.reason ?? `its ${down.id.role} exited with code ${down.exitCode}${next}`;
    return { state: 'failed', reason };
  }
  if (own.length < stub.roles.length) return { state: 'failed', reason: 'it was removed by something else' };
  if (own.some(({ state }) => state === 'created')) return { state: 'starting' };
  if (!stub.roles.includes('worker')) return { state: 'ready' };
  try {
    const signal = AbortSignal.timeout(ANSWER_TIMEOUT_MS);
    return await askWorker<WorkerStatus>(environment, name, {
      path: '/status',
      replica: stub.replica,
      signal,
    });
  } catch (error) {
    return { state: 'starting', reason: `its worker does not answer (${messageOf(error)})` };
  }
}

async function replicaStatus(
  environment: Environment,
  name: string,
  stub: ReplicaRecord,
  processes: ProcessState[],
): Promise<ReplicaStatus> {
  const own = processesOf(name, stub, processes).filter(({ id }) => (id.replica ?? 0) === stub.replica);
  const { state, reason, stats = {}, load, changed } = await healthOf(environment, name, stub, own);
  return {
    replica: stub.replica,
    host: stub.host,
    state,
    reason,
    endpoints: state === 'stopped' ? {} : endpointsOf(stub),
    ports: state === 'stopped' ? [] : Object.values(stub.ports).map(({ number }) => number),
    stats,
    load,
    changed,
    restarts: own.reduce((sum, { restarts }) => sum + restarts, 0),
    pid: own[0]?.pid,
    container: own[0]?.container,
  };
}

export async function stubStatus(
  environment: Environment,
  [name, stub]: [string, StubRecord],
  processes: ProcessState[],
): Promise<StubStatus> {
  const replicas = await Promise.all(
    replicasOf(stub).map((replica) => replicaStatus(environment, name, replica, processes)),
  );
  const [first] = replicas;
  const states = replicas.map(({ state }) => (state === 'lost' ? 'failed' : state));
  const reasons = replicas.flatMap(({ replica, reason }) =>
    reason && isReplicated(stub) ? `replica ${replica}: ${reason}` : (reason ?? []),
  );
  return {
    name,
    kind: stub.kind,
    engine: stub.engine,
    state: WORST_FIRST.find((state) => states.includes(state)) ?? 'failed',
    reason: reasons.join('; ') || undefined,
    endpoints: first?.endpoints ?? {},
    ports: [...new Set(replicas.flatMap(({ ports }) => ports))],
    stats: totalStats(replicas.map(({ stats }) => stats)),
    load: totalLoad(replicas.flatMap(({ load }) => load ?? [])),
    changed: replicas.find(({ changed }) => changed)?.changed,
    restarts: replicas.reduce((sum, { restarts }) => sum + restarts, 0),
    pid: first?.pid,
    container: first?.container,
    replicas: isReplicated(stub) ? replicas : undefined,
  };
}

export async function environmentStatus(
  environment: Environment,
  runtime: string,
): Promise<EnvironmentStatus> {
  const { name, owner, createdAt, expiresAt, stubs } = environment.record;
  const processes = await environment.site.processes();
  const statuses = await Promise.all(
    Object.entries(stubs).map((entry) => stubStatus(environment, entry, processes)),
  );
  return { name, runtime, owner, createdAt, expiresAt, stubs: statuses };
}

/** Undefined if there is no such environment. */
export async function statusByName(runtime: Runtime, name: string): Promise<EnvironmentStatus | undefined> {
  const site = runtime.site(name);
  const record = await site.load();
  return record && environmentStatus({ site, record }, runtime.name);
}

export async function allStatuses(runtime: Runtime): Promise<EnvironmentStatus[]> {
  const records = await runtime.environments();
  return Promise.all(
    records.map((record) => environmentStatus({ record, site: runtime.site(record.name) }, runtime.name)),
  );
}
