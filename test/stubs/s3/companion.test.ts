// The store that exists is an embedded one here. test/interop and test/docker use SeaweedFS.
import { text } from 'node:stream/consumers';
import { beforeAll, expect, it, vi } from 'vitest';
import { openControl } from '../../../src/environment/control.js';
import { createS3Client } from '../../../src/stubs/s3/client.js';
import { prepareStore } from '../../../src/stubs/s3/companion/prepare.js';
import { folderWith } from '../../support/folder.js';
import { occupyPort } from '../../support/processes.js';
import { eventually, startStubs } from '../../support/stubs.js';
import { keysIn } from './stream/support.js';
import { digest, startResponder, startStorage } from './support.js';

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

it('makes and seeds buckets, and leaves no probe behind', async () => {
  expect(await keysIn(existing.sdk, 'made')).toEqual(['dir/a.csv', 'empty']);
  expect(await keysIn(existing.sdk, 'theirs')).toEqual(['kept']);
  expect(await stubs.status('store')).toMatchObject({
    engine: 'external',
    endpoints: { url: existing.fields.url },
  });
});

it("logs nothing of the SDK's", async () => {
  await eventually(async () =>
    expect((await stubs.logs('store')).map((line) => JSON.parse(line).msg)).toEqual(['seeded', 'ready']),
  );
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

function prepare(fields, tls, { seed = [], patienceMs = -1 } = {}) {
  const peer = { engine: 'external', fields: { ...existing.fields, ...fields }, tls };
  const dataDir = folderWith({ 'a.csv': 'a,b' });
  const context = { peer: () => peer, dataDir, instance: 'a', file: (name) => `${dataDir}/${name}` };
  return prepareStore(
    createS3Client(peer, { maxAttempts: 1 }),
    { buckets: ['made'], seed, patienceMs },
    { ...context, log: { info: vi.fn() }, signal: new AbortController().signal },
  );
}

it('says which keys to check when it is not let in', async () => {
  await expect(prepare({ secretKey: 'wrong' }, existing.stubs.tls('storage'))).rejects.toThrow(
    `Cannot find or make the bucket "made" at ${existing.fields.url}. Access is denied. Check "accessKey" and "secretKey"`,
  );
});

it('says which keys to check when it cannot connect', async () => {
  await expect(prepare({})).rejects.toThrow('Its certificate is not trusted. Name its authority in "ca".');
  await expect(prepare({ url: existing.fields.url.replace('https', 'http') })).rejects.toThrow(
    /[^.]\. Check "url", and that an S3 server runs there\.$/,
  );
  const plain = await startResponder(() => [200]);
  await expect(prepare({ url: plain.replace('http', 'https') })).rejects.toThrow(
    'TLS failed. If the store has none, start "url" with http://.',
  );
});

it('sends a seed file again after a failure, and names one that is refused', async () => {
  const seed = [{ bucket: 'made', key: 'a.csv', attachment: 'a.csv', contentType: 'text/csv' }];
  const statuses = [503, 200, 403];
  const url = await startResponder((request) => [request.url.includes('a.csv') ? statuses.shift() : 200]);
  await prepare({ url }, undefined, { seed, patienceMs: 60_000 });
  await expect(prepare({ url }, undefined, { seed })).rejects.toThrow(
    `Cannot store "a.csv" in the bucket "made" at ${url}. Access is denied.`,
  );
});

it("removes nothing of the store's on down", async () => {
  await stubs.down();
  expect(await keysIn(existing.sdk, 'made')).toHaveLength(2);
});
