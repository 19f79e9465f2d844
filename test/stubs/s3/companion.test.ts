// The store that exists is an embedded one here. test/interop and test/docker use SeaweedFS.
import { text } from 'node:stream/consumers';
import { beforeAll, expect, it, vi } from 'vitest';
import { openControl } from '../../../src/environment/control.js';
import { createS3Client } from '../../../src/stubs/s3/client.js';
import { prepareBuckets } from '../../../src/stubs/s3/companion/prepare.js';
import { folderWith } from '../../support/folder.js';
import { occupyPort } from '../../support/processes.js';
import { startStubs } from '../../support/stubs.js';
import { digest, startStorage } from './support.js';

let existing;
let stubs;

beforeAll(async () => {
  existing = await startStorage({ tls: true, buckets: 'theirs' });
  await existing.sdk.putObject({ Bucket: 'theirs', Key: 'kept', Body: 'kept' });
  // None of these may reach the companion's client.
  const config = '[default]\nuse_dualstack_endpoint = true\nmax_attempts = none\n';
  vi.stubEnv('AWS_CONFIG_FILE', `${folderWith({ config })}/config`);
  vi.stubEnv('AWS_USE_FIPS_ENDPOINT', 'true');
  const wrongStore = await occupyPort();
  vi.stubEnv('AWS_ENDPOINT_URL_S3', `http://127.0.0.1:${wrongStore.port}`);
  vi.stubEnv('AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED', undefined);
  const keys = { ...existing.fields, ca: 'ca.pem', buckets: ['made', 'theirs'], seed: { from: 'seed' } };
  const files = { 'ca.pem': existing.stubs.tls('storage').ca, 'seed/dir/a.csv': 'a,b', 'seed/empty': '' };
  stubs = await startStubs({ stubs: { store: { kind: 's3', engine: 'external', ...keys } } }, { files });
  vi.unstubAllEnvs();
  await wrongStore.release();
});

const keysIn = async (Bucket) =>
  (await existing.sdk.listObjectsV2({ Bucket })).Contents.map(({ Key }) => Key);

it('makes and seeds buckets, and leaves no probe behind', async () => {
  expect(await keysIn('made')).toEqual(['dir/a.csv', 'empty']);
  expect(await keysIn('theirs')).toEqual(['kept']);
  expect(await stubs.status('store')).toMatchObject({
    engine: 'external',
    endpoints: { url: existing.fields.url },
  });
});

it("logs nothing of the SDK's", async () => {
  expect((await stubs.logs('store')).map((line) => JSON.parse(line).msg)).toEqual(['seeded', 'ready']);
});

it('shows buckets and objects through the control API', async () => {
  expect((await stubs.control('store', '/buckets')).buckets).toMatchObject([
    { name: 'made' },
    { name: 'theirs' },
  ]);
  expect(await stubs.control('store', '/objects?bucket=made&delimiter=/')).toEqual({
    objects: [{ key: 'empty', size: 0, etag: digest('md5', ''), modifiedAt: expect.any(String) }],
    prefixes: ['dir/'],
  });
  const response = await openControl(stubs.environment, 'store', {
    path: '/object?bucket=made&key=dir/a.csv',
  });
  expect([await text(response), response.headers['content-type']]).toEqual(['a,b', 'text/csv']);
  await expect(stubs.control('store', '/object?bucket=made&key=b')).rejects.toThrow('There is no object "b"');
});

it('says which keys to check when it is not let in', async () => {
  const peer = { fields: { ...existing.fields, secretKey: 'wrong' }, tls: existing.stubs.tls('storage') };
  const preparing = prepareBuckets(
    createS3Client(peer),
    { buckets: ['made'], patienceMs: -1 },
    { peer: () => peer },
  );
  await expect(preparing).rejects.toThrow(
    `Cannot find or make the bucket "made" at ${peer.fields.url}. Access is denied. Check "accessKey" and "secretKey"`,
  );
});

it("removes nothing of the store's on down", async () => {
  await stubs.down();
  expect(await keysIn('made')).toHaveLength(2);
});
