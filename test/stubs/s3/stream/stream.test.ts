import { gunzipSync } from 'node:zlib';
import { PutObjectCommand } from '@aws-sdk/client-s3';
import { beforeAll, describe, expect, test } from 'vitest';
import { createS3Client } from '../../../../src/stubs/s3/client.js';
import { stubctl, stubctlJson } from '../../../support/cli.js';
import { startStubs } from '../../../support/stubs.js';
import { atLeast, expectLedgerToMatch, finished, keysIn, ledger, streamsInto, until } from './support.js';

const STREAMS = {
  plain: { kbSize: 64, perMinute: 0.001 },
  varied: {
    kbSize: { min: 1, max: 100 },
    gzip: true,
    count: 8,
    key: 'dt={{ .Date }}/a, "b" é/{{ printf "%03d" .Index }}{{ .Extension }}',
  },
  large: { kbSize: '17MB', content: 'bytes', count: 1 },
  kept: { count: 12, retain: { count: 5 } },
  aging: { perMinute: 0.001, count: 3, key: '{{ .Index }}', retain: { count: 1, age: '1h' } },
};

let stubs;
let client;

beforeAll(async () => {
  const storage = { kind: 's3', buckets: Object.keys(STREAMS) };
  stubs = await startStubs({ seed: 7, stubs: { storage, ...streamsInto('storage', STREAMS) } });
  client = createS3Client({ fields: stubs.fields('storage') });
});

test('the first object comes at once: random A-Z and 0-9, of the exact size, under a UUID', async () => {
  await until(stubs, 'plain', { state: 'ready', sent: 1, bytes: 65_536 });
  const [{ key, body, type }] = await expectLedgerToMatch(stubs, client, 'plain');
  expect(key).toMatch(/^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$/);
  expect(body.toString()).toMatch(/^[A-Z0-9]{65536}$/);
  expect(type).toBe('text/plain');
});

test('the rate and the size change while it runs', async () => {
  await stubs.tune('plain', { perMinute: 1200, kbSize: { minBytes: 10, maxBytes: 10 } });
  await until(stubs, 'plain', { sent: atLeast(3), perMinute: 1200 });
  await stubs.tune('plain', {});
  expect((await ledger(stubs, 'plain')).slice(0, 3).map(({ size }) => size)).toEqual([65_536, 10, 10]);
});

test('keys follow their template, and sizes their range before compression', async () => {
  await finished(stubs, 'varied');
  const objects = await expectLedgerToMatch(stubs, client, 'varied');
  expect(objects.map(({ key }) => key.replace(/^dt=\d{4}-\d\d-\d\d/, ''))).toEqual(
    [0, 1, 2, 3, 4, 5, 6, 7].map((index) => `/a, "b" é/00${index}.gz`),
  );
  const sizes = objects.map(({ body }) => gunzipSync(body).length);
  expect(new Set(sizes).size).toBe(8);
  expect(sizes.filter((size) => size < 1024 || size > 102_400)).toEqual([]);
});

test('a large object goes up in parts', async () => {
  await finished(stubs, 'large');
  const [{ body, etag }] = await expectLedgerToMatch(stubs, client, 'large');
  expect([body.length, etag.slice(-3)]).toEqual([17 * 1024 ** 2, '-3"']);
});

describe('retain', () => {
  test('leaves the newest objects, and the ledger lists them all', async () => {
    expect(await finished(stubs, 'kept')).toMatchObject({ sent: 12, deleted: 7 });
    const keys = (await ledger(stubs, 'kept')).map(({ key }) => key);
    expect(await keysIn(client, 'kept')).toEqual(keys.slice(7).sort());
  });

  test("spares others' objects, even under a key that was once its own", async () => {
    await until(stubs, 'aging', { sent: 1 });
    for (const Key of ['0', 'theirs'])
      await client.send(new PutObjectCommand({ Bucket: 'aging', Key, Body: 'x' }));
    await stubs.tune('aging', { perMinute: 600 });
    expect(await finished(stubs, 'aging')).toMatchObject({ deleted: 1 });
    const newest = (await ledger(stubs, 'aging')).at(-1).key;
    expect(await keysIn(client, 'aging')).toEqual(['0', newest, 'theirs']);
  });
});

test('a second run with the same seed repeats the bytes under new keys, and goes on retaining', async () => {
  await finished(stubs, 'kept');
  await stubs.stop('kept');
  await stubs.start();
  expect(await finished(stubs, 'kept')).toMatchObject({ sent: 12, bytes: 12 * 1024, deleted: 12 });
  const rows = await ledger(stubs, 'kept');
  const [first, second] = [rows.slice(0, 12), rows.slice(12)].map((run) =>
    run.map((row) => row.sha256).sort(),
  );
  expect(second).toEqual(first);
  expect([new Set(first).size, new Set(rows.map(({ key }) => key)).size]).toEqual([12, 24]);
  expect(await keysIn(client, 'kept')).toHaveLength(5);
});

describe('report --ledger', () => {
  const report = (...args) => ['report', '--ledger', '--name', stubs.name, ...args];

  test('prints CSV, also for a stream that is down', async () => {
    await finished(stubs, 'varied');
    await stubs.stop('varied');
    const [header, ...lines] = (await stubctl(report('varied'))).stdout.trimEnd().split('\n');
    expect(header).toBe('key,size,sha256,time,bucket,stub');
    const line = /^"dt=[\d-]+\/a, ""b"" é\/00\d\.gz",\d+,[0-9a-f]{64},[\d-]+T[\d:.]+Z,varied,varied$/;
    expect(lines).toEqual(Array(8).fill(expect.stringMatching(line)));
  });

  test('prints JSON for every stream', async () => {
    const rows = await stubctlJson(report());
    expect(new Set(rows.map(({ stub }) => stub))).toEqual(new Set(Object.keys(STREAMS)));
    expect(rows.filter(({ stub }) => stub === 'large')).toEqual(await ledger(stubs, 'large'));
  });

  test('refuses a stub of another kind', async () => {
    expect(await stubctl(report('storage'))).toEqual({
      code: 2,
      stdout: '',
      stderr: 'Error: "storage" is of kind s3. Only an s3-stream keeps a ledger.\n',
    });
  });
});
