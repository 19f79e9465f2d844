// Pure: what things are called on a host, and the labels by which they are found. Names hold no dots of their own.
import { StubctlError } from '../../../base/errors.js';
import type { Role } from '../../../environment/record.js';
import type { ProcessId } from '../../../environment/runtime.js';

/** Of the names, the labels and the record's files. */
export const LAYOUT_FORMAT = 1;

export type Labels = Record<string, string>;
export type Part = 'process' | 'data' | 'network' | 'record' | 'lock' | 'warden' | 'reader';

export const LABEL = {
  format: 'stubctl.format',
  environment: 'stubctl.environment',
  part: 'stubctl.part',
  stub: 'stubctl.stub',
  role: 'stubctl.role',
  instance: 'stubctl.instance',
} as const;

export function nameOf(environment: string, ...words: string[]): string {
  return ['stubctl', environment, ...words].join('.');
}

export function containerName(environment: string, { stub, role, instance }: ProcessId): string {
  return nameOf(environment, stub, role, instance);
}

export function volumeName(environment: string, { stub, role }: { stub: string; role: Role }): string {
  return nameOf(environment, stub, role);
}

type Traits = Partial<Record<keyof typeof LABEL, string>> & { part?: Part };

function labelled(traits: Traits): [string, string][] {
  return Object.entries(LABEL).flatMap(([trait, label]) => {
    const value = traits[trait as keyof Traits];
    return value === undefined ? [] : [[label, value]];
  });
}

export function labelsOf(environment: string, part: Part, id: Partial<ProcessId> = {}): Labels {
  return Object.fromEntries(labelled({ ...id, format: String(LAYOUT_FORMAT), environment, part }));
}

/** For the engine's lists: whatever has all these traits. */
export function having(traits: Traits): { filters: string } {
  return { filters: JSON.stringify({ label: labelled(traits).map((pair) => pair.join('=')) }) };
}

export function checkFormat(format: unknown, what: string): void {
  if (String(format) === String(LAYOUT_FORMAT)) return;
  throw new StubctlError(`${what} has format ${format}. Upgrade stubctl to use it.`);
}

export function processIdOf(labels: Labels): ProcessId {
  checkFormat(labels[LABEL.format], `The environment "${labels[LABEL.environment]}"`);
  const role = labels[LABEL.role] === 'server' ? 'server' : 'worker';
  return { stub: labels[LABEL.stub] ?? '', role, instance: labels[LABEL.instance] ?? '' };
}
