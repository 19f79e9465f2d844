import { expect, it } from 'vitest';
import { saturationText } from '../../src/report/cells.js';
import { combineSeries } from '../../src/report/combine.js';
import { judge } from '../../src/report/report.js';
import { judged } from '../support/samples.js';

/** Ten such seconds, which begin `lateMs` after the first replica's. */
function series(figures, lateMs = 0) {
  const samples = judged(Array(10).fill(figures));
  return {
    samples: samples.map((one) => ({ ...one, from: one.from + lateMs, to: one.to + lateMs })),
    events: [],
  };
}

function reportOn(...all) {
  const replicas = all.map((one, replica) => ({ replica, host: `node-${replica}`, ...one }));
  return judge({
    name: 'web',
    stub: { kind: 'http', roles: ['worker'] },
    replicas,
    ...combineSeries(replicas),
  });
}

it('adds up replicas whose seconds do not begin together', () => {
  const report = reportOn(
    series({ done: 10, busy: 0.1 }),
    series({ done: 20, busy: 0.5 }, 500),
    series({ done: 30 }, 950),
  );
  expect(report).toMatchObject({ verdict: 'kept-up', counts: { done: 600 }, resources: { busy: 0.5 } });
  expect(report.series.map(({ rate }) => rate.achievedPerSecond)).toEqual(Array(10).fill(60));
  expect(report.replicas.map(({ counts }) => counts.done)).toEqual([100, 200, 300]);
});

it('names the one replica that fell behind', () => {
  const { verdict, saturated } = reportOn(series({ done: 10 }), series({ done: 5, missed: 5 }));
  expect(verdict).toBe('saturated');
  expect(saturated.map(saturationText)).toEqual([
    expect.stringMatching(/^Replica 1 did not keep up from .* 50 /),
  ]);
});
