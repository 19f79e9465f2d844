import { refuse } from '../target.js';
import type { Unit } from '../units.js';

/** DNS ignores letter case, so other stubs still find a Service under its stub's name as written. */
export function objectName({ launch }: Unit): string {
  return (launch.answersToName ? launch.stub : `${launch.stub}-${launch.role}`).toLowerCase();
}

export function checkNames(units: Unit[]): void {
  const owners = new Map<string, string>();
  for (const unit of units) {
    const [name, { stub }] = [objectName(unit), unit.launch];
    if (!/^[a-z]([a-z\d-]*[a-z\d])?$/.test(name)) {
      refuse(
        stub,
        'a name in Kubernetes starts with a letter, has no "_", and does not end in "-". Rename it.',
      );
    }
    const other = owners.get(name);
    if (other) refuse(stub, `"${other}" needs the name ${name} in Kubernetes too. Rename one of them.`);
    owners.set(name, stub);
  }
}

export function defaultNamespace(environment: string): string {
  return `stubctl-${environment.toLowerCase().replaceAll('_', '-')}`.replace(/-+$/, '');
}

export function selectorOf(name: string): Record<string, string> {
  return { 'app.kubernetes.io/name': name, 'app.kubernetes.io/managed-by': 'stubctl' };
}

export function metadataOf(name: string, namespace: string) {
  return { name, namespace, labels: selectorOf(name) };
}
