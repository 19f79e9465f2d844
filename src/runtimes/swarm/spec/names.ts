// Pure: what things are called on a swarm, whose own names hold no dots and at most 63 characters.
import { replicaWords } from '../../../environment/replicas.js';
import type { ProcessId } from '../../../environment/runtime.js';

const SCOPE = '.swarm';
/** Leaves room for a secret's number. */
const LONGEST_SERVICE_NAME = 58;

/** On a service: the node whose engine holds the environment's record. */
export const MANAGER_LABEL = 'stubctl.manager';
/** On a service, which otherwise looks the same before its first start and after a stop. */
export const STARTED_LABEL = 'stubctl.started';
/** On a node, set by the user: where to reach it over SSH. */
export const HOST_LABEL = 'stubctl.host';

/** An environment's name in labels and volumes. No name has a dot, so it is apart from the docker runtime's. */
export const scopeOf = (environment: string) => environment + SCOPE;

export function environmentOf(scope: string): string | undefined {
  return scope.endsWith(SCOPE) ? scope.slice(0, -SCOPE.length) : undefined;
}

export const networkName = (scope: string) => `stubctl_${environmentOf(scope)}_net`;

export function serviceName(scope: string, id: ProcessId): string {
  const end = ['', id.role, id.instance, ...replicaWords(id)].join('_');
  return `stubctl_${environmentOf(scope)}_${id.stub}`.slice(0, LONGEST_SERVICE_NAME - end.length) + end;
}
