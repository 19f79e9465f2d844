import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { need } from '../../../scripts/need.js';
import { digest, MIB, sdkFor, startStorage } from '../../stubs/s3/support.js';
import { launch } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';
import { startStubs } from '../../support/stubs.js';
import { startSeaweedfs } from './seaweedfs.js';

const HELLO_ETAG = `"${digest('md5', 'hello\n')}"`;
const ODD_PAGES = [['odd/100%25', 'odd/<&>'], ['odd/a b', 'odd/a+b'], ['odd/é']];
const FOLDER_PAGES = [
  ['copy', 'empty'],
  ['hello', 'odd/'],
];

/** What calls.py must give, by AWS's API reference. */
const ON_S3 = {
  'make a bucket': 200,
  'make it again': 200,
  put: 'NjowIA==',
  'put nothing': `"${digest('md5', '')}"`,
  'put into no bucket': '404 NoSuchBucket',
  'put with a wrong CRC32': '400 BadDigest',
  'put with a wrong MD5': '400 BadDigest',
  'put if absent': '412 PreconditionFailed',
  get: 'hello\n',
  'get with signature 2': 'hello\n',
  'list with signature 2': 200,
  'get no key': '404 NoSuchKey',
  'get a range': 'el',
  'get a malformed range': 'hello\n',
  'get past the end': '416 InvalidRange',
  'get if it matches': '412 PreconditionFailed',
  'get if it changed': '304 304',
  copy: HELLO_ETAG,
  "copy's metadata": [['a', 'b']],
  "copy's tags": [{ Key: 'c', Value: 'd' }],
  'copy onto itself': '400 InvalidRequest',
  'list_objects of odd keys': ODD_PAGES,
  'list_objects by folder': FOLDER_PAGES,
  'list_objects_v2 of odd keys': ODD_PAGES,
  'list_objects_v2 by folder': FOLDER_PAGES,
  versions: ['null'],
  'delete many': 5,
  'presign with signature 2': [200, 403, 403, 'signed', 'c/d'],
  'post a form with signature 2': [201, 'posted'],
  'presign with signature 4': [200, 403, 403, 'signed', 'c/d'],
  'post a form with signature 4': [201, 'posted'],
  'transfer in parts': [true, expect.stringMatching(/^"\w{32}-3"$/)],
  'complete with small parts': '400 EntityTooSmall',
  'complete out of order': '400 InvalidPartOrder',
  'list the parts of no upload': '404 NoSuchUpload',
  'delete a full bucket': '409 BucketNotEmpty',
};

/** Where SeaweedFS departs from the reference. */
const ON_SEAWEEDFS = {
  'make it again': '409 BucketAlreadyOwnedByYou',
  'put into no bucket': 200,
  'delete a full bucket': 204,
  copy: JSON.parse(HELLO_ETAG),
  // It does not encode NextMarker, so the client reads its + as a space.
  'list_objects of odd keys': [...ODD_PAGES.slice(0, 2), ['odd/a+b', 'odd/é']],
  'list with signature 2': '403 SignatureDoesNotMatch',
  'presign with signature 2': [
    200,
    403,
    403,
    expect.stringContaining('SignatureDoesNotMatch'),
    'application/xml',
  ],
};

let embedded;
let seaweedfs;
let tools;

beforeAll(async () => {
  tools = join(need('aws'), 'bin');
  embedded = await startStorage({ buckets: ['java'] });
  seaweedfs = await startSeaweedfs();
  const store = {
    kind: 's3',
    engine: 'external',
    ...seaweedfs.fields,
    buckets: 'seeded',
    seed: { from: 'a.csv' },
  };
  await startStubs({ stubs: { store } }, { files: { 'a.csv': 'a,b' } });
});

afterAll(() => seaweedfs?.stop());

async function run(
  { url, accessKey, secretKey, region, caFile },
  [program, ...args],
  cwd = import.meta.dirname,
) {
  const env = {
    AWS_ENDPOINT_URL: url,
    AWS_ENDPOINT_URL_S3: url,
    AWS_ACCESS_KEY_ID: accessKey,
    AWS_SECRET_ACCESS_KEY: secretKey,
    AWS_REGION: region,
    AWS_DEFAULT_REGION: region,
    AWS_CA_BUNDLE: caFile,
    AWS_EC2_METADATA_DISABLED: 'true',
    AWS_CONFIG_FILE: '/dev/null',
  };
  const { code, stdout, stderr } = await launch(program, args, { cwd, env }).result;
  expect(code, stderr).toBe(0);
  return stdout;
}

const boto3 = async ({ fields }) => JSON.parse(await run(fields, [join(tools, 'python'), 'calls.py']));

it('answers boto3 as the API reference says', async () => {
  expect(await boto3(embedded)).toEqual(ON_S3);
});

it('differs from SeaweedFS only where SeaweedFS differs from the reference', async () => {
  expect(await boto3(seaweedfs)).toEqual({ ...ON_S3, ...ON_SEAWEEDFS });
});

it('seeds SeaweedFS as an external engine', async () => {
  const { Body } = await sdkFor(seaweedfs).getObject({ Bucket: 'seeded', Key: 'a.csv' });
  expect(await Body.transformToString()).toBe('a,b');
});

it("serves the AWS CLI's cp and sync, over TLS", async () => {
  const { fields, stubs } = await startStorage({ tls: true });
  const large = randomBytes(9 * MIB);
  const folder = folderWith({
    'ca.pem': stubs.tls('storage').ca,
    'up/large': large,
    'up/é/a b+c': 'a',
    'up/old': '',
  });
  const aws = (line) =>
    run({ ...fields, caFile: 'ca.pem' }, [join(tools, 'aws'), 's3', ...line.split(' ')], folder);
  await aws('mb s3://cli');
  await aws('sync up s3://cli/synced');
  rmSync(join(folder, 'up/old'));
  writeFileSync(join(folder, 'up/new'), 'new');
  const changes = (await aws('sync up s3://cli/synced --delete --no-progress')).trim().split('\n');
  expect(changes.sort()).toEqual(['delete: s3://cli/synced/old', 'upload: up/new to s3://cli/synced/new']);
  await aws('cp --recursive s3://cli/synced s3://cli/copied');
  await aws('cp --recursive s3://cli/copied down');
  expect(readFileSync(join(folder, 'down/large')).equals(large)).toBe(true);
  expect(readFileSync(join(folder, 'down/é/a b+c'), 'utf8')).toBe('a');
  await aws('rb --force s3://cli');
  expect((await stubs.status('storage')).stats).toMatchObject({ buckets: 0, objects: 0, bytes: 0 });
});

it("takes the signed chunks of Java's SDK", async () => {
  const output = await run(embedded.fields, [
    'java',
    '-cp',
    join(need('aws-java'), 'lib/*'),
    'SignedChunks.java',
  ]);
  expect(output).toBe('WHEN_SUPPORTED true 1\nWHEN_REQUIRED true 1\n');
});
