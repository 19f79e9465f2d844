import { isLoopback } from '../environment/addresses.js';
import type { Change } from '../environment/changes.js';
import type { Plan } from '../environment/plan.js';
import type { EnvironmentStatus } from '../environment/status.js';
import type { EnvironmentFlags } from './flags.js';
import { commandLine } from './hint.js';
import { statusView } from './status-view.js';
import { table } from './table.js';

const DONE: Record<Change['action'], string> = {
  create: 'Created',
  start: 'Started',
  replace: 'Replaced',
  keep: 'Unchanged',
  remove: 'Removed',
};

function thingsToTry(plan: Plan, status: EnvironmentStatus): string[] {
  return plan.stubs.flatMap(({ name, tryIt }) => {
    const endpoints = status.stubs.find((stub) => stub.name === name)?.endpoints ?? {};
    return tryIt?.replace(/\{(\w+)\}/g, (written, field: string) => endpoints[field] ?? written) ?? [];
  });
}

export function exposureNote({ addresses, stubs }: Plan, runtime: string): string | undefined {
  if (isLoopback(addresses.bind) || !stubs.some(({ ports = {} }) => Object.keys(ports).length > 0))
    return undefined;
  if (runtime === 'swarm')
    return "The stubs' ports are open to whoever reaches their nodes. A firewall narrows that.";
  const { bind, publicHost } = addresses;
  const advice = bind === publicHost ? '' : ' "bind" narrows that.';
  return `The stubs' ports are published on ${bind}, open to whoever reaches ${publicHost}.${advice}`;
}

export function changesView(changes: Change[]): string {
  return table(
    ['STUB', 'WOULD'],
    changes.map(({ stub, action }) => [stub, action]),
  );
}

export function upView(
  status: EnvironmentStatus,
  plan: Plan,
  changes: Change[],
  flags: EnvironmentFlags,
): string {
  const summary = Object.entries(DONE).flatMap(([action, done]) => {
    const names = changes.filter((change) => change.action === action).map(({ stub }) => stub);
    return names.length > 0 ? [`${done}: ${names.join(', ')}.`] : [];
  });
  const line = (command: string) =>
    commandLine(command, flags, ['file', 'name', 'runtime', 'host', 'owner', 'ssh-key', 'known-hosts']);
  const next = [
    ...thingsToTry(plan, status)
      .slice(-3)
      .map((command) => `Try:   ${command}`),
    `Use:   ${line('env')}`,
    `Watch: ${line('status')}`,
    `Stop:  ${line('down')}`,
  ];
  return [summary.join(' '), statusView(status, { counters: false }), next.join('\n')].join('\n\n');
}
