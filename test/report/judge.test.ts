import { expect, it } from 'vitest';
import { reportPage } from '../../src/report/html/page.js';
import { judge } from '../../src/report/report.js';
import { distributionOf, judged } from '../support/samples.js';

const stub = { kind: 'http', roles: ['worker'], whenSaturated: 'Add workers.' };
function reportFor(seconds, more = {}) {
  const series = { samples: judged(seconds), events: [] };
  return judge({ name: 'web', stub, ...series, replicas: [{ replica: 0, ...series }], ...more });
}
const at = (seconds) => new Date(seconds * 1000).toISOString();

it('gives asked and achieved figures for the time in which there was work', () => {
  const work = {
    done: 90,
    wanted: 100,
    asked: distributionOf([200]),
    added: distributionOf([10]),
    achieved: distributionOf([210]),
  };
  const { verdict, from, to, rate, latency } = reportFor([{}, {}, work, work, {}]);
  expect({ verdict, from, to }).toEqual({ verdict: 'kept-up', from: at(2), to: at(4) });
  expect(rate).toEqual({ askedPerSecond: 100, achievedPerSecond: 90, peakPerSecond: 90 });
  expect([latency.asked.p99Ms / 200, latency.achieved.p50Ms / 210]).toEqual([
    expect.closeTo(1, 1),
    expect.closeTo(1, 1),
  ]);
});

it('says from when to when, why, and what to change', () => {
  const full = { busy: 1, cpuMs: 990, done: 41_000 };
  const starved = { busy: 1, cpuMs: 200, done: 8000 };
  const { verdict, saturated } = reportFor([{}, full, full, full, {}, {}, {}, {}, starved, starved]);
  expect(verdict).toBe('saturated');
  expect(saturated).toEqual([
    {
      from: at(1),
      to: at(4),
      causes: ['busy'],
      why: 'It was 100% busy, at up to 41,000/s.',
      advice: 'Add workers.',
    },
    expect.objectContaining({
      from: at(8),
      to: at(10),
      advice: expect.stringMatching(/^It got only 20% of a core: .* Add workers\.$/),
    }),
  ]);
});

it('judges a container that is not ours by its limits', () => {
  const usage = { cpuSeconds: 9, throttledShare: 0.01, memoryBytes: 50, memoryLimitBytes: 100 };
  const causes = (change) =>
    reportFor([], { usage: { ...usage, ...change } }).saturated.flatMap((found) => found.causes);
  expect([causes({}), causes({ throttledShare: 0.6 }), causes({ memoryBytes: 99 })]).toEqual([
    [],
    ['throttled'],
    ['memory'],
  ]);
});

it('makes a page with charts that fetches nothing, and shows what users typed as text', () => {
  const events = [{ at: 500, type: 'change', text: 'fault=<script>alert(1)</script>' }];
  const stubs = [reportFor([{ done: 5, missed: 1 }, { done: 9 }], { events })];
  const page = reportPage({ name: 'demo', runtime: 'local', at: at(2), verdict: 'saturated', stubs });
  expect(page).toContain('<path class="line main" d="M58 78L199.5 78L482.5 23.6H624"/>');
  expect(page).toContain('<path class="band" d="M58 10h283V146H58Z"/>');
  expect(page).toContain('fault=&#60;script&#62;');
  expect(page).not.toMatch(/<script|src=|https?:\/\//);
});
