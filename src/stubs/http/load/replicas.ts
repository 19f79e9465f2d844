// What needs one process to see every request, and so cannot be exact across replicas.
import type { Source } from '../../../manifest/source.js';
import type { Declared } from '../../../manifest/syntax.js';
import type { keys } from '../keys-schema.js';
import type { DeclaredMock } from './mock-schema.js';

const FIX = 'Remove it, or use "workers" in place of "replicas".';
const OWN_LIMIT = 'each would apply the limit to its own requests';

function refuse(source: Source, why: string): void {
  source.keyProblem(`This cannot be exact with replicas: ${why}. ${FIX}`);
}

export function checkReplicatedMock(
  { context, scenario, capacity, proxy }: DeclaredMock,
  source: Source,
): void {
  if (context?.times) refuse(source.at('context', 'times'), 'each would count its own calls');
  if (scenario) refuse(source.at('scenario'), 'each would be in a state of its own');
  if (capacity) refuse(source.at('capacity'), OWN_LIMIT);
  if (proxy?.record) refuse(source.at('proxy', 'record'), 'each would record a part of the traffic');
}

export function checkReplicatedStub(
  { sessions, persist, capacity }: Declared<typeof keys>,
  source: Source,
): void {
  const ownSessions = 'each would have sessions of its own';
  if (sessions !== undefined) refuse(source.at('sessions'), ownSessions);
  if (persist) refuse(source.at('persist'), ownSessions);
  if (capacity) refuse(source.at('capacity'), OWN_LIMIT);
}
