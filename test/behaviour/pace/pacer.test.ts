import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Pacer } from '../../../src/behaviour/pace/pacer.js';
import { Meter } from '../../../src/worker/meter.js';
import { folderWith } from '../../support/folder.js';

beforeEach(() => vi.useFakeTimers({ now: 0 }));
afterEach(() => vi.useRealTimers());

const ALONE = { index: 0, count: 1 };
const pass = (ms) => vi.advanceTimersByTimeAsync(ms);
const taking = (ms) => () => new Promise((resolve) => setTimeout(resolve, ms));
/** Leaves the pacer as `kill -9` would: never called again, and with nothing tidied. */
const crash = () => vi.clearAllTimers();

function start(
  pace,
  { send = async () => undefined, dataDir = folderWith(), instance = 'a', seed, replica = ALONE } = {},
) {
  const context = {
    dataDir,
    instance,
    seed,
    replica,
    meter: new Meter(),
    log: { warn: vi.fn() },
    finish: vi.fn(),
  };
  const whole = { stages: [], perMinute: 60, arrival: 'even', concurrency: 4, catchUpMs: 10_000, ...pace };
  const [indexes, times] = [[], []];
  const pacer = new Pacer(whole, context, (index) => {
    indexes.push(index);
    times.push(Date.now());
    return send(index);
  });
  return { pacer, indexes, times, ...context };
}

test('keeps to the clock while sends are slow, and finishes at the end of the duration', async () => {
  const { times, finish, pacer } = start({ durationMs: 3900 }, { send: taking(1500) });
  await pass(4499);
  expect(times).toEqual([0, 1000, 2000, 3000]);
  expect(finish).not.toHaveBeenCalled();
  await pass(1);
  expect(finish).toHaveBeenCalledOnce();
  expect(pacer.stats()).toMatchObject({ sent: 4, missed: 0, late: 0, perMinute: 0 });
});

test('bounds what is under way and what waits, and accounts for the rest', async () => {
  const pace = { perMinute: 600, durationMs: 20_000, concurrency: 2, catchUpMs: 2000 };
  const { pacer, meter, log } = start(pace, { send: taking(1000) });
  await pass(10_000);
  expect(pacer.stats()).toMatchObject({ inFlight: 2, backlog: 19 });
  expect([meter.gauges.backlog(), meter.gauges.askedPerSecond()]).toEqual([19, 10]);
  await pass(20_000);
  expect(pacer.stats()).toMatchObject({ sent: 42, missed: 158, backlog: 0 });
  expect(meter.counts).toMatchObject({ done: 42, missed: 158 });
  expect(log.warn.mock.calls[0][1]).toBe(
    'Sends were missed. Lower the rate, or raise "concurrency" or "catchUp".',
  );
});

test('a count is reached however slow the sends are, which then show as late', async () => {
  const { pacer, finish } = start({ perMinute: 60_000, count: 20, concurrency: 1 }, { send: taking(2000) });
  await pass(40_000);
  expect(pacer.stats()).toMatchObject({ sent: 20, late: 19, missed: 0 });
  expect(finish).toHaveBeenCalledOnce();
});

test('a failure is counted and shown, and the run goes on', async () => {
  const send = async (index) => index === 1 && Promise.reject(new Error('refused'));
  const { pacer, meter } = start({ count: 3 }, { send });
  await pass(2000);
  expect(pacer.stats()).toMatchObject({ sent: 2, failed: 1, lastError: 'refused' });
  expect(meter.counts.errors).toBe(1);
});

test('a new rate takes over within the gap, and none brings the planned one back', async () => {
  const { pacer, times } = start({ perMinute: 6 });
  await pass(5000);
  pacer.tune(60);
  await pass(2000);
  pacer.tune(undefined);
  await pass(6000);
  expect(times.map((ms) => Math.round(ms / 10) * 10)).toEqual([0, 5500, 6500, 12_000]);
});

test('the same seed gives the same Poisson arrivals', async () => {
  const runs = [1, 1, 2].map((seed) => start({ arrival: 'poisson', count: 5 }, { seed }));
  await pass(60_000);
  expect(runs[0].times).toEqual(runs[1].times);
  expect(runs[0].times).not.toEqual(runs[2].times);
});

test('after a crash it repeats what was under way, catches up, and ends on time', async () => {
  const pace = { durationMs: 6000 };
  const { dataDir } = start(pace, { send: taking(700) });
  await pass(1500);
  crash();
  vi.setSystemTime(3500);
  const { pacer, indexes, times, finish } = start(pace, { dataDir });
  await pass(2500);
  expect(indexes).toEqual([1, 2, 3, 4, 5]);
  expect(times).toEqual([3500, 3500, 3500, 4000, 5000]);
  expect(pacer.stats().sent).toBe(6);
  expect(finish).toHaveBeenCalledOnce();
});

test('a finished run stays finished, and a new instance starts over', async () => {
  const { dataDir } = start({ count: 2 });
  await pass(1000);
  const [same, next] = ['a', 'b'].map((instance) => start({ count: 2 }, { dataDir, instance }));
  await pass(1000);
  expect([same.indexes, next.indexes]).toEqual([[], [0, 1]]);
  expect(same.finish).toHaveBeenCalledOnce();
});

test('a send that the stop cuts short is no failure', async () => {
  const { pacer, indexes } = start({}, { send: () => taking(500)().then(() => Promise.reject(new Error())) });
  await Promise.all([pacer.stop(), pass(5000)]);
  expect(indexes).toEqual([0]);
  expect(pacer.stats().failed).toBe(0);
});

test("a newer release's checkpoint is refused", () => {
  const { dataDir } = start({});
  writeFileSync(join(dataDir, 'runs/a.pace.json'), '{"format":2}');
  expect(() => start({}, { dataDir })).toThrow('has format 2. Upgrade stubctl to read it.');
});

const startReplicas = (count, pace, options) =>
  Array.from({ length: count }, (_, index) => start(pace, { ...options, replica: { index, count } }));

/** When each index was sent, by any of these. */
const timesByIndex = (runs) =>
  runs
    .flatMap(({ indexes, times }) => indexes.map((index, nth) => [index, times[nth]]))
    .sort(([a], [b]) => a - b);

test.each([
  ['a count that does not divide', { count: 10 }],
  ['a count below theirs', { count: 2 }],
  ['a duration', { perMinute: 120, durationMs: 8200 }],
  ['a ramp', { stages: [{ durationMs: 9000, fromPerMinute: 0, toPerMinute: 200 }], durationMs: 9000 }],
])('replicas together send what one would, when it would: %s', async (_what, pace) => {
  const [alone, replicas] = [start(pace), startReplicas(3, pace)];
  await pass(20_000);
  const expected = timesByIndex([alone]).map(([index, ms]) => [index, expect.closeTo(ms, -0.5)]);
  expect(timesByIndex(replicas)).toEqual(expected);
  for (const { finish } of replicas) expect(finish).toHaveBeenCalledOnce();
});

test('replicas divide a rate that is set while they run', async () => {
  const replicas = startReplicas(3, { perMinute: 60 });
  for (const { pacer } of replicas) pacer.tune(600);
  await pass(9950);
  expect(replicas.map(({ pacer }) => pacer.stats().perMinute)).toEqual([200, 200, 200]);
  expect(timesByIndex(replicas).map(([index]) => index)).toEqual([...Array(100).keys()]);
});

test('seeded replicas draw Poisson gaps of their own', async () => {
  const replicas = startReplicas(2, { arrival: 'poisson', count: 20 }, { seed: 1 });
  await pass(200_000);
  const [one, other] = replicas.map(({ times }) => times.at(-1) - times[0]);
  expect(Math.abs(one - other)).toBeGreaterThan(100);
});
