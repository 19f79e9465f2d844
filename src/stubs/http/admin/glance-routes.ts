// Views of a bounded size, which the console can ask for every second while a load test runs.
import type { Matcher } from '../../../behaviour/match/matcher.js';
import type { MockPlan } from '../config.js';
import type { LatestCalls, MockSummaries, MockSummary } from '../console-view.js';
import { isDeclared, type Mock, upstreamOf, upstreamsById } from '../mocks/mock.js';
import { callOf, headlineOf } from '../sessions/calls.js';
import { hasFailed } from '../sessions/history.js';
import { present } from '../sessions/views.js';
import { type AdminCall, type AdminRoutes, chosenSession, isOn } from './api.js';

const MOST = { calls: 100, mocks: 200 };

/** Every word must be there, in any letter case. */
function searching<Item>(items: readonly Item[], { query }: AdminCall, textOf: (item: Item) => string) {
  const words = query.get('search')?.toLowerCase().match(/\S+/g);
  if (!words) return items;
  return items.filter((item) => {
    const text = textOf(item).toLowerCase();
    return words.every((word) => text.includes(word));
  });
}

function latestCalls(call: AdminCall): LatestCalls {
  const { history, mocks } = chosenSession(call);
  const entries = isOn(call.query, 'failed') ? history.entries.filter(hasFailed) : history.entries;
  const found = searching(entries, call, headlineOf);
  const upstreams = upstreamsById(mocks);
  const latest = found.slice(-MOST.calls).map(callOf).reverse();
  latest.sort((a, b) => b.arrivedAt - a.arrivedAt);
  const calls = latest.map((one) => present({ ...one, upstream: upstreams.get(one.mockId ?? '') }));
  return { calls, found: found.length, total: history.total, failures: history.failures };
}

function briefly(given: Matcher | undefined): string {
  if (!given) return '*';
  return given.matcher === 'ShouldEqual' ? given.value : `${given.matcher} ${given.value}`;
}

function answerOf(plan: MockPlan): string {
  if (plan.answer.type === 'static') return String(plan.answer.status);
  return plan.answer.type === 'dynamic' ? 'script' : `proxy to ${upstreamOf(plan)}`;
}

function summaryOf({ plan, state: { id, count, locked } }: Mock): MockSummary {
  const { method, path, route } = plan.request;
  const request = { method: briefly(method), path: route ?? briefly(path) };
  return {
    id,
    ...request,
    answer: answerOf(plan),
    count,
    times: plan.times,
    locked,
    declared: isDeclared(id),
  };
}

function mockSummaries(call: AdminCall): MockSummaries {
  const found = searching(chosenSession(call).mocks, call, (mock) => {
    const { id, method, path, answer } = summaryOf(mock);
    return `${method} ${path} ${answer} ${call.query.get('search') === id ? id : ''}`;
  });
  return { mocks: found.slice(-MOST.mocks).map(summaryOf).reverse(), found: found.length };
}

export const glanceRoutes: AdminRoutes = {
  'GET /history/latest': latestCalls,
  'GET /mocks/summary': mockSummaries,
};
