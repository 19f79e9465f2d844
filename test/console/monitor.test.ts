import { expect, it } from 'vitest';
import { nowOf } from '../../src/console/monitor.js';
import { figuresOf } from '../../src/report/report.js';
import { mergeSamples } from '../../src/worker/measure/sample.js';

function rateNow(doneAt) {
  const samples = Array.from({ length: 90 }, (_, second) => ({
    ...mergeSamples([]),
    from: second * 1000,
    to: (second + 1) * 1000,
    done: doneAt(second),
    peakPerSecond: doneAt(second),
  }));
  return figuresOf(nowOf(samples)).rate.achievedPerSecond;
}

it('gives a slow stream its rate between two sends', () => {
  expect(rateNow((second) => Number(second % 10 === 0))).toBe(0.1);
});

it('shows at once that a load has ended', () => {
  expect(rateNow((second) => (second < 85 ? 400 : 0))).toBe(0);
});
