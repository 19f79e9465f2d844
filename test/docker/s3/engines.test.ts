import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { need } from '../../../scripts/need.js';
import { failure, sdkFor } from '../../stubs/s3/support.js';
import { eventually } from '../../support/stubs.js';
import { host } from '../support/host.js';
import { project } from '../support/project.js';

const Bucket = 'feed';
const contents = { kind: 's3', buckets: [Bucket, 'second'], seed: { from: 'a.csv' } };
const stubs = {
  minio: { ...contents, image: 'test/s3-minio' },
  seaweedfs: { ...contents, engine: 'seaweedfs', image: 'test/s3-seaweedfs' },
  embedded: { ...contents, engine: 'embedded' },
  stream: { kind: 's3-stream', to: 'minio', bucket: 'second', kbSize: 1, perMinute: 60 },
};
const site = project({ stubs }, { files: { 'a.csv': 'a,b' } });
let variables;

beforeAll(async () => {
  const copies = {
    weed: join(need('seaweedfs'), 'bin/weed'),
    'minio.mjs': join(import.meta.dirname, 'minio-double.js'),
  };
  // Each has the user and the entry point of the image that it stands for.
  const seaweedfs = 'FROM test/node\nCOPY weed /weed\nUSER 1000\nENTRYPOINT ["/weed"]';
  await host.buildImage('test/s3-seaweedfs', seaweedfs, { copies: { weed: copies.weed } });
  const minio = 'FROM test/s3-seaweedfs\nCOPY minio.mjs /\nUSER 65532\nENTRYPOINT ["node", "/minio.mjs"]';
  await host.buildImage('test/s3-minio', minio, { copies: { 'minio.mjs': copies['minio.mjs'] } });
  await site.json('up');
  variables = await site.variables();
});

afterAll(() => site.remove());

function clientOf(stub, changed) {
  const field = (name) => variables[`STUB_${stub.toUpperCase()}_${name}`];
  const fields = { url: field('URL'), accessKey: field('ACCESS_KEY'), secretKey: field('SECRET_KEY') };
  return sdkFor({ fields: { ...fields, region: field('REGION'), ...changed } });
}

it.each(['minio', 'seaweedfs', 'embedded'])(
  '%s is seeded and writable, for its own keys alone',
  async (engine) => {
    expect(await site.status(engine)).toMatchObject({ engine, state: 'ready' });
    const sdk = clientOf(engine);
    await sdk.putObject({ Bucket, Key: 'written', Body: 'a' });
    expect((await sdk.listObjectsV2({ Bucket })).Contents.map(({ Key }) => Key)).toEqual([
      'a.csv',
      'written',
    ]);
    expect(await failure(clientOf(engine, { secretKey: 'wrong' }).listBuckets())).toBe(
      '403 SignatureDoesNotMatch',
    );
  },
);

it('is reached by a stream, under its name', async () => {
  await eventually(async () =>
    expect((await clientOf('minio').listObjectsV2({ Bucket: 'second' })).KeyCount).toBeGreaterThan(0),
  );
});

it("explains a failed pull of MinIO's image, and leaves nothing", async () => {
  // The sandbox has no route out, and nothing listens on this port of its host.
  const unpullable = project({ stubs: { storage: { kind: 's3', image: '127.0.0.1:1/minio/minio' } } });
  const { code, stderr } = await unpullable.run('up');
  expect([code, stderr]).toEqual([1, expect.stringContaining("MinIO's own images are withdrawn")]);
  expect(await host.traces(unpullable.name)).toEqual([]);
});
