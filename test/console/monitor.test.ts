import { expect, it } from 'vitest';
import { nowOf } from '../../src/console/monitor.js';
import { figuresOf } from '../../src/report/report.js';
import { second } from '../support/samples.js';

function rateNow(doneAt) {
  const samples = Array.from({ length: 90 }, (_, index) => second(index, { done: doneAt(index) }));
  return figuresOf(nowOf(samples)).rate.achievedPerSecond;
}

it('gives a slow stream its rate between two sends', () => {
  expect(rateNow((index) => Number(index % 10 === 0))).toBe(0.1);
});

it('shows at once that a load has ended', () => {
  expect(rateNow((index) => (index < 85 ? 400 : 0))).toBe(0);
});
