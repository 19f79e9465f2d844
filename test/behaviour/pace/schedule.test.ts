import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileGaps, Schedule } from '../../../src/behaviour/pace/schedule.js';
import { createRandom } from '../../../src/behaviour/random.js';

const stage = (durationMs, fromPerMinute, toPerMinute = fromPerMinute) => ({
  durationMs,
  fromPerMinute,
  toPerMinute,
});

function timesOf(pace, gap = () => 1) {
  const schedule = new Schedule({ stages: [], perMinute: 0, ...pace });
  const times = [];
  for (let at = 0; Number.isFinite(schedule.timeOf(at)); at += gap()) times.push(schedule.timeOf(at));
  return times;
}

test('an even rate starts at once, and leaves out the very end', () => {
  expect(timesOf({ perMinute: 10, durationMs: 30_000 })).toEqual([0, 6000, 12_000, 18_000, 24_000]);
});

test('a week adds no drift', () => {
  expect(new Schedule({ stages: [], perMinute: 7 }).timeOf(7 * 60 * 24 * 7)).toBe(7 * 86_400_000);
});

test('stages pause, spike and hold', () => {
  const stages = [stage(1000, 0), stage(1000, 240), stage(5000, 0), stage(2000, 60)];
  expect(timesOf({ stages, durationMs: 9000 })).toEqual([1000, 1250, 1500, 1750, 7000, 8000]);
});

test('a ramp up narrows the gaps, and a ramp down widens them', () => {
  const stages = [stage(2000, 0, 240), stage(2000, 240, 0)];
  const times = timesOf({ stages, durationMs: 4000 }).map(Math.round);
  expect(times).toEqual([0, 1000, 1414, 1732, 2000, 2268, 2586, 3000]);
  expect(
    [0, 500, 2000, 3000, 4000].map((ms) => new Schedule({ stages, perMinute: 0 }).perMinuteAt(ms)),
  ).toEqual([0, 60, 240, 120, 0]);
});

test('Poisson gaps keep the rate, and spread as widely as they are long', () => {
  const times = timesOf({ perMinute: 6000, durationMs: 600_000 }, compileGaps('poisson', createRandom(1)));
  const squares = times.slice(1).reduce((sum, ms, index) => sum + (ms - times[index] - 10) ** 2, 0);
  expect(times.length / 60_000).toBeCloseTo(1, 1);
  expect(Math.sqrt(squares / times.length)).toBeCloseTo(10, 0);
});

test('any stages give times in order, as many as the area under them', () => {
  const rate = fc.nat(600);
  const anyStage = fc.tuple(fc.integer({ min: 1, max: 10_000 }), rate, rate).map((parts) => stage(...parts));
  fc.assert(
    fc.property(fc.array(anyStage, { minLength: 1, maxLength: 5 }), (stages) => {
      const sum = (of) => stages.reduce((total, one) => total + of(one), 0);
      const durationMs = sum((one) => one.durationMs);
      const times = timesOf({ stages, durationMs });
      const area = sum((one) => one.durationMs * (one.fromPerMinute + one.toPerMinute)) / 120_000;
      expect(times).toHaveLength(Math.ceil(area));
      expect([...times, durationMs]).toEqual([...times, durationMs].sort((a, b) => a - b));
    }),
  );
});
