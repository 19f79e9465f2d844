import { createHash, randomBytes } from 'node:crypto';
import { compileDelay } from '../../../behaviour/delay.js';
import { createRandom } from '../../../behaviour/random.js';
import type { MockPlan, MockState } from '../config.js';
import type { Answer, Tools } from '../replies/answer.js';
import { compileHttpFaults, type Strike } from '../replies/faults.js';
import { compileResponse } from '../replies/response.js';
import type { Request } from '../server/request.js';
import { compileConditions, compileParams, type Test } from './conditions.js';
import { Gate } from './gate.js';
import { compileKey } from './scenario.js';

/** Compiled once, and shared by every session that a lock carries it into. */
export interface CompiledMock {
  readonly plan: MockPlan;
  readonly matches: Test;
  readonly answer: Answer;
  readonly nextDelayMs: () => number;
  readonly nextFault: () => Strike | undefined;
  readonly keyOf: (request: Request) => string;
  readonly gate?: Gate;
}

export interface Mock extends CompiledMock {
  readonly state: MockState;
}

const DECLARED = 'stubs-';

export const newId = () => randomBytes(8).toString('hex');

/** The manifest's mocks keep their ids for as long as they are unchanged, so stored sessions can refer to them. */
export function declaredIds(plans: MockPlan[]): string[] {
  const seen = new Map<string, number>();
  return plans.map(({ definition }) => {
    const copies = seen.get(definition) ?? 0;
    seen.set(definition, copies + 1);
    return DECLARED + createHash('sha256').update(`${copies}${definition}`).digest('hex').slice(0, 12);
  });
}

export const isDeclared = (id: string) => id.startsWith(DECLARED);

export function newState(id = newId(), locked = false): MockState {
  return { id, count: 0, locked, date: new Date().toISOString() };
}

export function withState(compiled: CompiledMock, state: MockState): Mock {
  const { plan, matches, answer, nextDelayMs, nextFault, keyOf, gate } = compiled;
  return { plan, matches, answer, nextDelayMs, nextFault, keyOf, gate, state };
}

export const isSpent = ({ plan, state }: Mock) => plan.times > 0 && state.count >= plan.times;

export const upstreamOf = ({ answer }: MockPlan) =>
  answer.type === 'proxy' ? new URL(answer.host).host : undefined;

export function upstreamsById(mocks: readonly Mock[]): Map<string, string | undefined> {
  const proxies = mocks.filter(({ plan }) => plan.answer.type === 'proxy');
  return new Map(proxies.map(({ state, plan }) => [state.id, upstreamOf(plan)]));
}

/** Whether what it answers depends on other requests, so that one process must see them all. */
export function isStateful({ times, scenario, capacity, answer }: MockPlan): boolean {
  return times > 0 || !!scenario || !!capacity || (answer.type === 'proxy' && answer.records);
}

export async function compileMock(plan: MockPlan, tools: Tools): Promise<CompiledMock> {
  // A stream each, so that one mock's traffic or a new delay leaves another's seeded data as it was.
  const randomFor = (use: string) => createRandom(tools.seed, tools.workerIndex, use, plan.definition);
  const params = compileParams(plan.request);
  const parts = { ...tools, params, random: randomFor('data') };
  const compileAnswer = async ({ answer }: MockPlan) => {
    if (answer.type === 'static') return compileResponse(answer, parts);
    if (answer.type === 'dynamic')
      return (await import('../replies/dynamic.js')).compileScript(answer, parts);
    return (await import('../proxy/proxy.js')).compileProxy(answer, parts);
  };
  return {
    plan,
    matches: compileConditions(plan.request),
    answer: await compileAnswer(plan),
    nextDelayMs: compileDelay(plan.delay, randomFor('delay')),
    nextFault: compileHttpFaults(plan.fault, randomFor('fault')),
    keyOf: compileKey(plan.scenario?.key, params),
    gate: plan.capacity && new Gate(plan.capacity),
  };
}
