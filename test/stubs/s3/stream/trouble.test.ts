import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ListMultipartUploadsCommand } from '@aws-sdk/client-s3';
import { afterEach, beforeAll, expect, test } from 'vitest';
import { createS3Client } from '../../../../src/stubs/s3/client.js';
import { eventually, startStubs } from '../../../support/stubs.js';
import { startRelay } from './relay.js';
import { atLeast, expectLedgerToMatch, finished, keysIn, streamsInto, until } from './support.js';

/** After their first object these wait, until a test gives them a rate. */
const WAITING = { perMinute: 0.001, catchUp: '5m' };
const STREAMS = {
  outage: { ...WAITING, count: 20 },
  unanswered: { ...WAITING, count: 3, catchUp: '100ms' },
  killed: { ...WAITING, count: 40, concurrency: 4 },
  halved: { ...WAITING, count: 2 },
};

let [behind, stubs, client, relay, external] = [];

beforeAll(async () => {
  const buckets = Object.keys(STREAMS);
  behind = await startStubs({ stubs: { storage: { kind: 's3', buckets } } });
  const fields = behind.fields('storage');
  client = createS3Client({ fields });
  relay = await startRelay(fields.url);
  external = { kind: 's3', engine: 'external', ...fields, url: relay.url, buckets };
  stubs = await startStubs({ stubs: { external, ...streamsInto('external', STREAMS) } });
  for (const name of buckets) await until(stubs, name, { inFlight: 0 });
});

afterEach(() => relay.set('open'));

test('it rides out an outage, and shows it', async () => {
  relay.set('down');
  await stubs.tune('outage', { perMinute: 6000 });
  const lastError = expect.stringMatching(/^Cannot upload to "outage": .*(ECONNRESET|EPIPE|hang up)/);
  await until(stubs, 'outage', { inFlight: 16, backlog: 3, retries: atLeast(16), lastError });
  relay.set('open');
  expect(await finished(stubs, 'outage')).toMatchObject({ sent: 20, failed: 0, missed: 0 });
  expect(await expectLedgerToMatch(stubs, client, 'outage')).toHaveLength(20);
});

test('an upload that is given up counts as failed, and is in the ledger if it arrived after all', async () => {
  relay.set('mute');
  await stubs.tune('unanswered', { perMinute: 6000 });
  await eventually(async () => expect(await keysIn(client, 'unanswered')).toHaveLength(3));
  relay.set('down');
  await until(stubs, 'unanswered', { failed: 2, lastError: expect.stringContaining('"unanswered"') });
  relay.set('open');
  await eventually(() => expectLedgerToMatch(stubs, client, 'unanswered'));
});

test('kill -9 between an upload and its answer neither loses nor doubles an entry', async () => {
  relay.set('mute');
  await stubs.tune('killed', { perMinute: 6000 });
  await eventually(async () => expect(await keysIn(client, 'killed')).toHaveLength(5));
  await stubs.crash('killed');
  relay.set('open');
  await until(stubs, 'killed', { sent: atLeast(10) });
  await stubs.crash('killed');
  expect(await finished(stubs, 'killed')).toMatchObject({ sent: 40, failed: 0, bytes: 40 * 1024 });
  expect(await expectLedgerToMatch(stubs, client, 'killed')).toHaveLength(40);
});

test('kill -9 amid a large object leaves no parts behind', async () => {
  const uploads = async () =>
    (await client.send(new ListMultipartUploadsCommand({ Bucket: 'halved' }))).Uploads ?? [];
  await behind.tune('storage', { bandwidth: 1_000_000 });
  await stubs.tune('halved', { perMinute: 6000, kbSize: { minBytes: 9e6, maxBytes: 9e6 } });
  await eventually(async () => expect(await uploads()).toHaveLength(1));
  await eventually(() =>
    expect(readFileSync(join(stubs.dataDir('halved'), 'intents/0'), 'utf8')).toContain('uploadId'),
  );
  process.kill((await stubs.status('halved')).pid, 'SIGKILL');
  await behind.tune('storage', {});
  expect(await finished(stubs, 'halved')).toMatchObject({ sent: 2, bytes: 1024 + 9e6 });
  await expectLedgerToMatch(stubs, client, 'halved');
  expect(await uploads()).toEqual([]);
});

test('a bucket from the command line is created, but never on an external store', async () => {
  const manifest = (store) => ({ stubs: { store, feed: { kind: 's3-stream', to: 'store', count: 1 } } });
  const keyFlags = [{ flag: '--bucket', key: 'bucket', value: 'fresh' }];
  const [own] = await Promise.all([
    startStubs(manifest({ kind: 's3' }), { keyFlags }),
    expect(startStubs(manifest(external), { keyFlags })).rejects.toThrow(
      'The external store has no bucket "fresh". Create it there, or name another.',
    ),
  ]);
  await finished(own, 'feed');
  expect(await keysIn(createS3Client({ fields: own.fields('store') }), 'fresh')).toHaveLength(1);
});
