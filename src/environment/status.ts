import { messageOf } from '../base/errors.js';
import type { Stats, WorkerStatus } from '../worker/spec.js';
import { endpointsOf } from './addresses.js';
import { askWorker, type Environment } from './control.js';
import { hasExpired, type StubRecord } from './record.js';
import type { ProcessId, ProcessState, Runtime } from './runtime.js';

const ANSWER_TIMEOUT_MS = 3000;

export interface StubStatus extends Pick<WorkerStatus, 'load' | 'changed'> {
  name: string;
  kind: string;
  engine?: string;
  state: 'starting' | 'ready' | 'finished' | 'failed' | 'stopped';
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

export interface EnvironmentStatus {
  name: string;
  runtime: string;
  owner: string;
  createdAt?: string;
  expiresAt?: string;
  stubs: StubStatus[];
}

type Health = Pick<StubStatus, 'state' | 'reason'> & Partial<Omit<WorkerStatus, 'state'>>;

export function processIds(name: string, { roles, instance }: StubRecord): ProcessId[] {
  return roles.map((role) => ({ stub: name, role, instance }));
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
  stub: StubRecord,
  own: ProcessState[],
): Promise<Health> {
  if (stub.stopped) return { state: 'stopped' };
  const down = own.find(({ state }) => state === 'exited' || state === 'restarting');
  if (down && hasExpired(environment.record)) return { state: 'stopped', reason: 'its ttl ran out' };
  if (hasFinished(stub, own)) return { state: 'finished' };
  if (down) {
    const next = down.state === 'restarting' ? ', and is being restarted' : '';
    return { state: 'failed', reason: `its ${down.id.role} exited with code ${down.exitCode}${next}` };
  }
  if (own.length < stub.roles.length) return { state: 'failed', reason: 'it was removed by something else' };
  if (own.some(({ state }) => state === 'created')) return { state: 'starting' };
  if (!stub.roles.includes('worker')) return { state: 'ready' };
  try {
    const signal = AbortSignal.timeout(ANSWER_TIMEOUT_MS);
    return await askWorker<WorkerStatus>(environment, name, { path: '/status', signal });
  } catch (error) {
    return { state: 'starting', reason: `its worker does not answer (${messageOf(error)})` };
  }
}

export async function stubStatus(
  environment: Environment,
  [name, stub]: [string, StubRecord],
  processes: ProcessState[],
): Promise<StubStatus> {
  const own = processesOf(name, stub, processes);
  const { state, reason, stats = {}, load, changed } = await healthOf(environment, name, stub, own);
  return {
    name,
    kind: stub.kind,
    engine: stub.engine,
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
