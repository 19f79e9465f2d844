import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { countOf, Histogram, quantileMs, sumOf } from '../../src/worker/measure/histogram.js';
import { mergePacked, pack, unpack } from '../../src/worker/measure/packed.js';
import { mergeSamples } from '../../src/worker/measure/sample.js';
import { bounded, isOverfull, KEPT, parseSeries, seriesText } from '../../src/worker/measure/series.js';
import { Meter } from '../../src/worker/meter.js';
import { distributionOf, judged, second } from '../support/samples.js';

describe('a histogram', () => {
  const times = fc.array(fc.double({ min: 0.01, max: 3_600_000, noNaN: true }), { minLength: 1 });

  it('gives any quantile within 2.2%, however it was split', () => {
    fc.assert(
      fc.property(times, times, fc.constantFrom(0.5, 0.9, 0.99, 1), (first, rest, share) => {
        const all = [...first, ...rest].sort((a, b) => a - b);
        const exact = all[Math.ceil(share * all.length) - 1];
        const found = quantileMs(sumOf([distributionOf(first), distributionOf(rest)]), share);
        expect(Math.abs(found / exact - 1)).toBeLessThan(0.022);
      }),
    );
  });

  it('counts whatever it is given', () => {
    expect(countOf(distributionOf([0, -1, Number.NaN, Number.POSITIVE_INFINITY]))).toBe(4);
    expect(quantileMs(new Histogram().take(), 0.5)).toBeUndefined();
  });
});

it("takes in another thread's reading, and gives each count once", () => {
  const [main, other] = [new Meter(), new Meter()];
  main.done(100, 1);
  other.done(0, 2);
  other.fault();
  main.absorb({ ...other.take(), busy: 1 });
  expect(main.take()).toMatchObject({ done: 2, faults: 1, busy: 1, achieved: distributionOf([101, 2]) });
  expect(main.take()).toMatchObject({ done: 0, faults: 0, achieved: [] });
});

describe('strain', () => {
  const causes = (...seconds) => judged(seconds).map(({ strain }) => strain?.causes.join() ?? '');

  it.each([
    ['busy', { busy: 0.99 }],
    ['backlog', { done: 10, backlog: 11 }],
    ['slow', { added: distributionOf([150]) }],
  ])('is %s only once that has lasted', (cause, sign) => {
    expect(causes(sign, {}, sign, sign, sign, {})).toEqual(['', '', '', cause, cause, '']);
  });

  it('is missed work at once', () => {
    expect(causes({}, { missed: 1 }, {})).toEqual(['', 'missed', '']);
  });

  it('is not hard work, a short queue, or a little on top of a long delay', () => {
    const fine = {
      busy: 0.9,
      done: 100,
      backlog: 50,
      asked: distributionOf([2000]),
      added: distributionOf([150]),
    };
    expect(causes(fine, fine, fine)).toEqual(['', '', '']);
  });
});

describe('a series', () => {
  it('stays bounded over four hours, and loses no count and no strain', () => {
    let series = { samples: [], events: [] };
    for (let index = 0; index < 14_400; index++) {
      const strain = index === 100 ? { from: 100_000, to: 101_000, causes: ['missed'] } : undefined;
      series.samples.push(pack(second(index, { done: 2, strain })));
      if (isOverfull(series)) series = bounded(series, mergePacked);
    }
    expect(series.samples.length).toBeLessThanOrEqual(2100);
    expect(series.samples.slice(-KEPT.recent).every(({ from, to }) => to - from === 1000)).toBe(true);
    expect(mergeSamples(series.samples.map(unpack))).toMatchObject({
      done: 28_800,
      strain: { from: 100_000, to: 101_000 },
    });
  });

  it('gives back every whole line, wherever a crash cut the file', () => {
    const samples = [0, 1, 2].map((index) => second(index, { done: index }));
    const text = seriesText({ samples: samples.map(pack), events: [] }, 'run');
    fc.assert(
      fc.property(fc.integer({ min: text.indexOf('\n'), max: text.length }), (length) => {
        const whole = text.slice(0, length + 1).split('\n').length - 2;
        expect(parseSeries(text.slice(0, length), 'run').samples).toEqual(samples.slice(0, whole));
      }),
    );
    expect(parseSeries(text, 'another run')).toBeUndefined();
  });
});
