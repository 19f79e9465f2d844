import { text } from 'node:stream/consumers';
import { paginateListObjectsV2 } from '@aws-sdk/client-s3';
import { beforeAll, describe, expect, it } from 'vitest';
import { openControl } from '../../../../src/environment/control.js';
import { digest, failure, startStorage } from '../support.js';

const KEYS = ['a', 'dir/1', 'dir/2', 'dir/sub/3', 'other/4', 'z'];
let storage;
let sdk;
let Bucket;

beforeAll(async () => {
  storage = await startStorage();
  ({ sdk } = storage);
  Bucket = await storage.bucketWith(...KEYS.toReversed());
});

const names = ({ Contents = [], CommonPrefixes = [] }) => [
  ...Contents.map(({ Key }) => Key),
  ...CommonPrefixes.map(({ Prefix }) => Prefix),
];

describe.each(['listObjects', 'listObjectsV2'])('%s', (operation) => {
  it.each([
    [{}, KEYS],
    [{ Prefix: 'dir/' }, ['dir/1', 'dir/2', 'dir/sub/3']],
    [{ Delimiter: '/' }, ['a', 'z', 'dir/', 'other/']],
    [{ Prefix: 'dir/', Delimiter: '/' }, ['dir/1', 'dir/2', 'dir/sub/']],
    [{ Prefix: '', Delimiter: '' }, KEYS],
    [{ Marker: 'dir/2', StartAfter: 'dir/2' }, KEYS.slice(3)],
    [{ Prefix: 'none' }, []],
    [{ MaxKeys: 0 }, []],
    [{ MaxKeys: 6 }, KEYS],
  ])('lists %o', async (query, expected) => {
    const page = await sdk[operation]({ Bucket, ...query });
    expect([names(page), page.IsTruncated]).toEqual([expected, false]);
  });

  it('describes each object', async () => {
    const [first] = (await sdk[operation]({ Bucket })).Contents;
    expect(first).toMatchObject({ Size: 1, ETag: `"${digest('md5', 'a')}"`, StorageClass: 'STANDARD' });
    expect(first.Owner !== undefined).toBe(operation === 'listObjects');
  });

  it.each([{ MaxKeys: -1 }, { EncodingType: 'base64' }])('refuses %o', async (query) => {
    expect(await failure(sdk[operation]({ Bucket, ...query }))).toBe('400 InvalidArgument');
  });
});

it('pages by token, counting a common prefix once', async () => {
  const pages = [];
  for await (const page of paginateListObjectsV2({ client: sdk, pageSize: 2 }, { Bucket, Delimiter: '/' }))
    pages.push([page.KeyCount, ...names(page)]);
  expect(pages).toEqual([
    [2, 'a', 'dir/'],
    [2, 'z', 'other/'],
  ]);
  expect(await failure(sdk.listObjectsV2({ Bucket, ContinuationToken: 'forged' }))).toBe(
    '400 InvalidArgument',
  );
});

it('pages by marker', async () => {
  const query = { Bucket, Delimiter: '/', MaxKeys: 2 };
  const { NextMarker, IsTruncated } = await sdk.listObjects(query);
  expect([NextMarker, IsTruncated]).toEqual(['dir/', true]);
  expect(names(await sdk.listObjects({ ...query, Marker: NextMarker }))).toEqual(['z', 'other/']);
});

it('keeps +, spaces, % and Unicode in keys, and encodes them only when asked', async () => {
  const keys = ['100%25', 'a b', 'a+b', 'é/x', '\uff5e', '😀'];
  const bucket = await storage.bucketWith(...keys);
  expect(names(await sdk.listObjectsV2({ Bucket: bucket }))).toEqual(keys);
  expect(names(await sdk.listObjectsV2({ Bucket: bucket, EncodingType: 'url' }))).toEqual([
    '100%2525',
    'a%20b',
    'a%2Bb',
    '%C3%A9/x',
    '%EF%BD%9E',
    '%F0%9F%98%80',
  ]);
});

it('lets a clean-up script empty a bucket by its versions', async () => {
  const bucket = await storage.bucketWith('a', 'b');
  const first = await sdk.listObjectVersions({ Bucket: bucket, MaxKeys: 1 });
  const markers = { KeyMarker: first.NextKeyMarker, VersionIdMarker: first.NextVersionIdMarker };
  const second = await sdk.listObjectVersions({ Bucket: bucket, ...markers });
  const Objects = [...first.Versions, ...second.Versions].map(({ Key, VersionId }) => ({ Key, VersionId }));
  expect(Objects).toEqual(['a', 'b'].map((Key) => ({ Key, VersionId: 'null' })));
  await sdk.deleteObjects({ Bucket: bucket, Delete: { Objects } });
  expect(await failure(sdk.deleteBucket({ Bucket: bucket }))).toBe('no failure');
});

describe('the control API', () => {
  const ask = (path) => storage.stubs.control('storage', path);

  it('shows buckets and objects', async () => {
    expect((await ask('/buckets')).buckets).toContainEqual({
      name: Bucket,
      createdAt: expect.any(String),
      objects: 6,
      bytes: 28,
    });
    expect(await ask(`/objects?bucket=${Bucket}&prefix=dir/&delimiter=/&after=dir/1`)).toEqual({
      objects: [{ key: 'dir/2', size: 5, etag: digest('md5', 'dir/2'), modifiedAt: expect.any(String) }],
      prefixes: ['dir/sub/'],
    });
  });

  it('streams an object as a download', async () => {
    const path = `/object?bucket=${Bucket}&key=dir/1`;
    const response = await openControl(storage.stubs.environment, 'storage', { path });
    expect([await text(response), response.headers['content-disposition']]).toEqual(['dir/1', 'attachment']);
  });

  it('says what is missing', async () => {
    await expect(ask('/objects')).rejects.toThrow('Add the parameter "bucket".');
    await expect(ask('/objects?bucket=absent')).rejects.toThrow('There is no bucket "absent".');
    await expect(ask('/object?bucket=absent&key=a')).rejects.toThrow('There is no object "a" in "absent".');
  });
});
