import { CreateBucketCommand } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createS3Client } from '../../../src/stubs/s3/client.js';
import { expectLedgerToMatch, finished, keysIn, streamsInto, until } from '../../stubs/s3/stream/support.js';
import { eventually, startStubs } from '../../support/stubs.js';
import { startSeaweedfs } from '../s3/seaweedfs.js';

const PATIENT = { catchUp: '2m' };
const STREAMS = {
  records: { ...PATIENT, count: 10, content: 'csv', generate: { example: { name: 'Ada' } }, gzip: true },
  large: { ...PATIENT, count: 1, kbSize: '9MB' },
  kept: { ...PATIENT, count: 10, retain: { age: '1s' } },
};

let [store, client, stubs] = [];

beforeAll(async () => {
  store = await startSeaweedfs();
  client = createS3Client({ fields: store.fields });
  const buckets = Object.keys(STREAMS);
  for (const Bucket of buckets) await eventually(() => client.send(new CreateBucketCommand({ Bucket })));
  const external = { kind: 's3', engine: 'external', ...store.fields, buckets };
  stubs = await startStubs({ stubs: { external, ...streamsInto('external', STREAMS) } });
});

afterAll(() => store?.stop());

test.each(['records', 'large'])('SeaweedFS holds what the ledger of %s lists', async (name) => {
  await finished(stubs, name);
  expect(await expectLedgerToMatch(stubs, client, name)).toHaveLength(STREAMS[name].count);
});

test('objects that grow old after the stream has finished are deleted', async () => {
  await until(stubs, 'kept', { state: 'finished', sent: 10, deleted: 10 });
  expect(await keysIn(client, 'kept')).toEqual([]);
});
