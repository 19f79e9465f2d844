// Pure: what things are called on a host, and the labels by which they are found. Names hold no dots of their own.
import { StubctlError } from '../../../base/errors.js';
import { replicaWords } from '../../../environment/replicas.js';
import type { ProcessId } from '../../../environment/runtime.js';

/** Of the names, the labels and the record's files. */
export const LAYOUT_FORMAT = 1;

export type Labels = Record<string, string>;
export type Part = 'process' | 'data' | 'network' | 'record' | 'lock' | 'warden' | 'reader' | 'stage';

export const LABEL = {
  format: 'stubctl.format',
  environment: 'stubctl.environment',
  part: 'stubctl.part',
  stub: 'stubctl.stub',
  role: 'stubctl.role',
  instance: 'stubctl.instance',
  replica: 'stubctl.replica',
  node: 'stubctl.node',
} as const;

export function nameOf(environment: string, ...words: string[]): string {
  return ['stubctl', environment, ...words].join('.');
}

export function containerName(environment: string, id: ProcessId): string {
  return nameOf(environment, id.stub, id.role, id.instance, ...replicaWords(id));
}

export function volumeName(environment: string, id: Pick<ProcessId, 'stub' | 'role' | 'replica'>): string {
  return nameOf(environment, id.stub, id.role, ...replicaWords(id));
}

export function sharedVolumeName(environment: string, name: string): string {
  return nameOf(environment, `shared-${name}`);
}

/** A stub's own have a dot after the stub's name, which may itself start with "shared-". */
export function isSharedVolume(environment: string, volume: string): boolean {
  const prefix = sharedVolumeName(environment, '');
  return volume.startsWith(prefix) && !volume.slice(prefix.length).includes('.');
}

type Traits = Partial<Record<keyof typeof LABEL, string>> & { part?: Part };

function labelled(traits: Traits): [string, string][] {
  return Object.entries(LABEL).flatMap(([trait, label]) => {
    const value = traits[trait as keyof Traits];
    return value === undefined ? [] : [[label, value]];
  });
}

export function labelsOf(environment: string, part: Part, id: Partial<ProcessId> = {}): Labels {
  const [replica] = replicaWords(id);
  return Object.fromEntries(labelled({ ...id, replica, format: String(LAYOUT_FORMAT), environment, part }));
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
  return {
    stub: labels[LABEL.stub] ?? '',
    role,
    instance: labels[LABEL.instance] ?? '',
    replica: Number(labels[LABEL.replica]) || undefined,
    node: labels[LABEL.node],
  };
}
