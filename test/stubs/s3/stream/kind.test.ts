import { expect, test } from 'vitest';
import { load, problemsOf } from '../../../support/manifest.js';

const manifest = (keys, buckets = ['orders', 'other']) => ({
  stubs: { storage: { kind: 's3', buckets }, feed: { kind: 's3-stream', to: 'storage', ...keys } },
});
const configOf = async (keys, options) => (await load(manifest(keys), options)).stubs[1].config;

test('by default it sends 512 KiB ten times a minute to the first bucket, for ever', async () => {
  expect(await configOf({})).toMatchObject({
    bucket: 'orders',
    size: { minBytes: 524_288, maxBytes: 524_288 },
    pace: { perMinute: 10, stages: [], arrival: 'even', durationMs: undefined, count: undefined },
  });
});

test.each([64, '64', '64KB', '64 KiB', '0.0625MB'])('kbSize %j is 64 KiB', async (kbSize) => {
  expect((await configOf({ kbSize })).size).toEqual({ minBytes: 65_536, maxBytes: 65_536 });
});

const stages = [
  { duration: '1m', rampTo: 600 },
  { duration: '10s', perMinute: 6000 },
  { duration: '1m', rampTo: 60 },
];

test('each stage starts where the one before ended, and the run ends with the last', async () => {
  expect((await configOf({ stages })).pace).toMatchObject({
    stages: [
      { durationMs: 60_000, fromPerMinute: 0, toPerMinute: 600 },
      { durationMs: 10_000, fromPerMinute: 6000, toPerMinute: 6000 },
      { durationMs: 60_000, fromPerMinute: 6000, toPerMinute: 60 },
    ],
    perMinute: 60,
    durationMs: 130_000,
  });
});

test('--per-minute replaces the stages', async () => {
  const keyFlags = [{ flag: '--per-minute', key: 'perMinute', value: '5' }];
  const { pace } = await configOf({ stages }, { keyFlags });
  expect(pace).toMatchObject({ stages: [], perMinute: 5, durationMs: 130_000 });
});

test.each([
  [{ kbSize: 0 }, 'kbSize: Expected a size in KiB above 0 and up to 64GB, such as 64, 0.5 or 10MB, not 0.'],
  [{ kbSize: 'abc' }, 'such as 64, 0.5 or 10MB, not "abc".'],
  [{ kbSize: '1TB' }, 'up to 64GB'],
  [{ kbSize: { min: 2, max: 1 } }, 'kbSize: "min" is above "max". Swap them.'],
  [{ bucket: 'order' }, 'bucket: "storage" does not list the bucket "order". Did you mean "orders"?'],
  [{ bucket: 'No' }, 'bucket: Expected a bucket name'],
  [{ perMinute: 0 }, 'perMinute: Expected a number above 0 and up to 10,000,000, not 0.'],
  [{ duration: 10 }, 'duration: Expected a duration with its unit'],
  [{ perMinute: 5, stages }, 'perMinute: The stages set the rate. Remove either "perMinute" or "stages".'],
  [{ stages: [{ duration: '1m' }] }, 'Give "perMinute" to hold a rate, or "rampTo" to move to one.'],
  [{ retain: {} }, 'retain: Give at least one of "age", "count" and "bytes".'],
  [{ key: '{{ .UUID }}' }, 'key: A key has no field "UUID". Did you mean "Uuid"?'],
  [{ key: '{{ "" }}' }, 'key: The template gave a key of 0 bytes, and S3 takes 1 to 1024.'],
  [{ key: '{{ .Uuid | uper }}' }, 'Did you mean "upper"?'],
])('refuses %j', async (keys, message) => {
  expect(await problemsOf(manifest(keys))).toEqual([expect.stringContaining(message)]);
});

test('a store with no bucket needs one named', async () => {
  expect(await problemsOf(manifest({}, []))).toEqual([
    expect.stringContaining('bucket: Missing. Name one, or list it in "storage".'),
  ]);
});

test("a key's quoted text and its functions' results are not taken for fields", async () => {
  const key = '{{ now | date "2006 .Jan" }}/{{ (now).Unix }}-{{ uuidv4 }}.json';
  expect(await problemsOf(manifest({ key }))).toEqual([]);
});
