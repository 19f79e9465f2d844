import { formatBytes, formatDuration, formatRate, formatShare } from '../base/units.js';
import { printable } from '../environment/logs.js';
import type { EnvironmentStatus, ReplicaStatus, StubStatus } from '../environment/status.js';
import type { Stats } from '../worker/spec.js';
import { table } from './table.js';
import { type Colour, paint } from './terminal.js';
import { timeLeft, writtenValue } from './tuning-view.js';

const COLOURS: Record<ReplicaStatus['state'], Colour> = {
  ready: 'green',
  finished: 'green',
  starting: 'yellow',
  failed: 'red',
  lost: 'red',
  stopped: 'gray',
};

function counter(name: string, value: Stats[string]): string {
  return `${name} ${typeof value === 'number' && /bytes/i.test(name) ? formatBytes(value) : value}`;
}

/** The plain counters on one line, and each group of them on a line of its own. */
function counterLines({ lastError: _, ...stats }: Stats, title = ''): string[] {
  const entries = Object.entries(stats).filter(([, value]) => value !== undefined);
  const plain = entries.flatMap(([name, value]) => (typeof value === 'object' ? [] : [counter(name, value)]));
  const groups = entries.flatMap(([name, value]) =>
    typeof value === 'object' ? counterLines(value, `${name}: `) : [],
  );
  return [...(plain.length > 0 ? [title + plain.join(', ')] : []), ...groups];
}

function remarks({ name, reason, restarts, stats, changed = [] }: StubStatus): string[] {
  const facts = [
    reason,
    restarts > 0 && `restarted ${restarts === 1 ? 'once' : `${restarts} times`}`,
    ...changed.map(
      ({ key, value, until }) =>
        `${key} is set to ${writtenValue(value)}${until ? ` ${timeLeft(Date.parse(until))}` : ''}`,
    ),
    stats.lastError && `last error: ${stats.lastError}`,
  ];
  return facts.filter(Boolean).map((fact) => paint('yellow', printable(`${name}: ${fact}`)));
}

/** A bare host or port says nothing beside the URL that holds it. */
export function endpointsCell(endpoints: StubStatus['endpoints']): string {
  const whole = Object.entries(endpoints).filter(([field]) => !/^(host|port)$|Port$/.test(field));
  return whole.map(([, endpoint]) => endpoint).join('\n');
}

function loadCell({ load }: StubStatus | ReplicaStatus): string {
  if (!load || (load.perSecond === 0 && !load.saturated)) return '';
  const cell = `${formatRate(load.perSecond)}, ${formatShare(load.busy)} busy`;
  return load.saturated ? paint('red', `${cell}, saturated`) : cell;
}

function expiry(expiresAt: string | undefined): string {
  if (expiresAt === undefined) return 'never';
  const leftMs = Date.parse(expiresAt) - Date.now();
  return leftMs > 0 ? `in ${formatDuration(leftMs)}` : 'expired';
}

export function statusView(status: EnvironmentStatus, { counters }: { counters: boolean }): string {
  const cells = (stub: StubStatus | ReplicaStatus, endpoints: StubStatus['endpoints']) => [
    paint(COLOURS[stub.state], stub.state),
    endpointsCell(endpoints),
    ...(counters ? [loadCell(stub), printable(counterLines(stub.stats).join('\n'))] : []),
  ];
  const rows = status.stubs.flatMap(({ replicas = [], ...stub }) => [
    [
      stub.name,
      stub.engine ? `${stub.kind} (${stub.engine})` : stub.kind,
      ...cells(stub, replicas.length > 0 ? {} : stub.endpoints),
    ],
    ...replicas.map((one) => [
      `  ${stub.name}.${one.replica}`,
      `on ${one.host}`,
      ...cells(one, one.endpoints),
    ]),
  ]);
  const header = ['STUB', 'KIND', 'STATE', 'ENDPOINTS', ...(counters ? ['LOAD', 'COUNTERS'] : [])];
  const expires = status.expiresAt ? `, expiry: ${expiry(status.expiresAt)}` : '';
  const title = `Environment ${status.name} (${status.runtime}, owner: ${printable(status.owner)}${expires})`;
  return [title, table(header, rows), ...status.stubs.flatMap(remarks)].join('\n');
}

export function environmentsView(environments: EnvironmentStatus[]): string {
  if (environments.length === 0) return 'There are no environments.';
  const rows = environments.map(({ name, owner, createdAt, expiresAt, stubs }) => [
    name,
    printable(owner),
    createdAt ? formatDuration(Math.max(0, Date.now() - Date.parse(createdAt))) : '',
    expiry(expiresAt),
    stubs.map((stub) => stub.name).join('\n'),
    stubs.map(({ state }) => paint(COLOURS[state], state)).join('\n'),
    stubs.map(({ ports }) => ports.join(', ')).join('\n'),
  ]);
  return table(['ENVIRONMENT', 'OWNER', 'AGE', 'EXPIRES', 'STUB', 'STATE', 'PORTS'], rows);
}
