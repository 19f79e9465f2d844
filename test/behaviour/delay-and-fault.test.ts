import { expect, it } from 'vitest';
import { z } from 'zod';
import { compileDelay } from '../../src/behaviour/delay.js';
import { delay } from '../../src/behaviour/delay-schema.js';
import { compileFaults } from '../../src/behaviour/fault.js';
import { faultRate, faultsOf } from '../../src/behaviour/fault-schema.js';
import { createRandom, randomUuid } from '../../src/behaviour/random.js';

const draws = (next) => Array.from({ length: 100_000 }, () => next());
const sortedDelays = (written) =>
  draws(compileDelay(delay.parse(written), createRandom(1))).sort((a, b) => a - b);

it('draws a fixed, a uniform and a log-normal delay', () => {
  expect(new Set(sortedDelays('1.5s'))).toEqual(new Set([1500]));
  const uniform = sortedDelays({ min: '20ms', max: '60ms' });
  expect([0, 50_000, 99_999].map((rank) => Math.round(uniform[rank]))).toEqual([20, 40, 60]);
  const skewed = sortedDelays({ median: '80ms', p99: '400ms' });
  expect(skewed[50_000] / 80).toBeCloseTo(1, 1);
  expect(skewed[99_000] / 400).toBeCloseTo(1, 1);
});

it.each([
  [{ min: '2s', max: '1s' }, '"min" is above "max". Swap them.'],
  [{ median: '1s' }, 'Give either "min" and "max", or "median" and "p99".'],
  [{ median: '2s', p99: '1s' }, '"median" must be above 0, and "p99" at least as long.'],
])('refuses the delay %j', (written, message) => {
  expect(delay.safeParse(written).error.issues[0].message).toBe(message);
});

it('strikes with each fault at its own rate', () => {
  const faults = faultsOf(z.strictObject({ rate: faultRate, name: z.string() }));
  const both = faults.parse([
    { rate: '10%', name: 'a' },
    { rate: 0.3, name: 'b' },
  ]);
  const struck = draws(compileFaults(both, createRandom(1))).map((fault) => fault?.name);
  const percent = (name) => Math.round(struck.filter((found) => found === name).length / 1000);
  expect(['a', 'b', undefined].map(percent)).toEqual([10, 30, 60]);
  expect(faults.safeParse([{ name: 'a' }, { name: 'b' }]).error.issues[0].message).toContain(
    'more than 100%',
  );
});

it('gives the same numbers for a seed in every release', () => {
  expect(randomUuid(createRandom(42, 'label'))).toMatchInlineSnapshot(
    `"15a6e83b-7dd3-4193-a681-125d743078ec"`,
  );
  expect(createRandom(42, 'other')()).not.toBe(createRandom(42, 'label')());
  expect(createRandom()()).not.toBe(createRandom()());
});
