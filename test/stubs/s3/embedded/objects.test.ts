import { randomBytes } from 'node:crypto';
import { readdirSync } from 'node:fs';
import { basename } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { eventually } from '../../../support/stubs.js';
import { digest, failure, MIB, startStorage } from '../support.js';

const Bucket = 'objects';
let storage;
let sdk;
let raw;

beforeAll(async () => {
  storage = await startStorage({ buckets: [Bucket] });
  ({ sdk, raw } = storage);
});

async function put(Key, Body, more = {}) {
  const { ETag } = await sdk.putObject({ Bucket, Key, Body, ...more });
  return { object: { Bucket, Key }, ETag };
}

describe('buckets', () => {
  it('makes, finds, lists and deletes one', async () => {
    await sdk.createBucket({ Bucket: 'made' });
    expect((await sdk.headBucket({ Bucket: 'made' })).BucketRegion).toBe('us-east-1');
    expect((await sdk.listBuckets({ Prefix: 'ma' })).Buckets).toMatchObject([{ Name: 'made' }]);
    await sdk.deleteBucket({ Bucket: 'made' });
    expect(await failure(sdk.headBucket({ Bucket: 'made' }))).toBe('404 NotFound');
  });

  it('pages through them', async () => {
    for (const name of ['page-b', 'page-a']) await sdk.createBucket({ Bucket: name });
    const query = { Prefix: 'page-', MaxBuckets: 1 };
    const first = await sdk.listBuckets(query);
    const second = await sdk.listBuckets({ ...query, ContinuationToken: first.ContinuationToken });
    expect([...first.Buckets, ...second.Buckets].map(({ Name }) => Name)).toEqual(['page-a', 'page-b']);
    expect(second.ContinuationToken).toBeUndefined();
  });

  it('lets only us-east-1 make one twice, and keeps its objects', async () => {
    const east = await storage.bucketWith('kept');
    await sdk.createBucket({ Bucket: east });
    expect(await storage.read({ Bucket: east, Key: 'kept' })).toBe('kept');
    const west = { Bucket: 'west', CreateBucketConfiguration: { LocationConstraint: 'eu-west-1' } };
    await sdk.createBucket(west);
    expect((await sdk.getBucketLocation({ Bucket: 'west' })).LocationConstraint).toBe('eu-west-1');
    expect(await failure(sdk.createBucket(west))).toBe('409 BucketAlreadyOwnedByYou');
  });

  it.each(['ab', 'UPPER', 'a_b', 'a..b', '-ab', '10.0.0.1', 'a'.repeat(64)])(
    'refuses the name %s',
    async (name) => {
      expect((await raw.send('PUT', `/${name}`)).outcome).toBe('400 InvalidBucketName');
    },
  );

  it('refuses a write to a missing one, and deleting a full one', async () => {
    expect(await failure(sdk.putObject({ Bucket: 'missing', Key: 'a', Body: 'a' }))).toBe('404 NoSuchBucket');
    expect(await failure(sdk.deleteBucket({ Bucket: await storage.bucketWith('a') }))).toBe(
      '409 BucketNotEmpty',
    );
  });

  it('keeps tags', async () => {
    const TagSet = [{ Key: 'team', Value: 'load' }];
    await sdk.putBucketTagging({ Bucket, Tagging: { TagSet } });
    expect((await sdk.getBucketTagging({ Bucket })).TagSet).toEqual(TagSet);
    await sdk.deleteBucketTagging({ Bucket });
    expect(await failure(sdk.getBucketTagging({ Bucket }))).toBe('404 NoSuchTagSet');
  });
});

describe('objects', () => {
  it.each([0, 1, 256 * 1024, 3 * MIB + 1])(
    'gives back %i bytes, with their MD5 as the ETag',
    async (size) => {
      const Body = randomBytes(size);
      const { object, ETag } = await put('sized', Body);
      const read = await sdk.getObject(object);
      expect(read).toMatchObject({ ETag, ContentLength: size });
      expect(`"${digest('md5', await read.Body.transformToByteArray())}"`).toBe(ETag);
      expect(ETag).toBe(`"${digest('md5', Body)}"`);
    },
  );

  it('keeps metadata, and lets a read replace the standard headers', async () => {
    const described = {
      ContentType: 'text/csv',
      CacheControl: 'no-cache',
      ContentDisposition: 'attachment; filename="a.csv"',
      ContentEncoding: 'gzip',
      ContentLanguage: 'fr',
      StorageClass: 'STANDARD_IA',
      Metadata: { origin: 'two  spaces', empty: '' },
    };
    const { object } = await put('described', 'a', described);
    expect(await sdk.headObject(object)).toMatchObject(described);
    expect((await sdk.headObject({ ...object, ResponseContentType: 'a/b' })).ContentType).toBe('a/b');
    const injected = sdk.getObject({ ...object, ResponseContentType: 'a\r\nSet-Cookie: b' });
    expect(await failure(injected)).toBe('400 InvalidArgument');
  });

  it('treats keys as names and never as paths', async () => {
    const bucket = await storage.bucketWith();
    const keys = ['../../x', '/etc/x', 'a', 'a/', 'a//b', 'a/b', 'k'.repeat(1024)];
    for (const key of keys) await raw.send('PUT', `/${bucket}/${key}`, { body: key });
    for (const key of keys) expect((await raw.send('GET', `/${bucket}/${key}`)).body).toBe(key);
    expect((await sdk.listObjectsV2({ Bucket: bucket })).Contents.map(({ Key }) => Key)).toEqual(keys);
    const files = readdirSync(process.env.STUBCTL_HOME, { recursive: true });
    expect(files.filter((path) => ['x', 'a', 'b'].includes(basename(path)))).toEqual([]);
  });

  it.each([
    ['GET', '/objects/absent', {}, '404 NoSuchKey'],
    ['DELETE', '/objects/absent', {}, '204'],
    ['GET', '/objects/absent?versionId=7', {}, '400 InvalidArgument'],
    ['GET', '/objects/%ff', {}, '400 InvalidURI'],
    ['PUT', `/objects/${'k'.repeat(1025)}`, {}, '400 KeyTooLongError'],
    ['PUT', '/objects/a', { 'x-amz-meta-big': 'm'.repeat(2046) }, '400 MetadataTooLarge'],
    ['PUT', '/objects/a', { 'x-amz-storage-class': 'FAST' }, '400 InvalidStorageClass'],
    ['PUT', '/objects/a', { 'x-amz-tagging': 'a=1&a=2' }, '400 InvalidArgument'],
    ['PUT', '/objects/a?tagging', {}, '400 MalformedXML'],
    ['PATCH', '/objects/a', {}, '405 MethodNotAllowed'],
  ])('answers %s %.40s %o', async (method, target, headers, expected) => {
    expect((await raw.send(method, target, { headers })).outcome).toBe(expected);
  });

  it('keeps tags, and leaves the object as it was', async () => {
    const { object, ETag } = await put('tagged', 'content', { Tagging: 'b=2&a=x%20y' });
    expect((await sdk.getObjectTagging(object)).TagSet).toEqual([
      { Key: 'a', Value: 'x y' },
      { Key: 'b', Value: '2' },
    ]);
    const tag = (TagSet) => sdk.putObjectTagging({ ...object, Tagging: { TagSet } });
    await tag([{ Key: 'c', Value: '' }]);
    expect(await sdk.headObject(object)).toMatchObject({ ETag, TagCount: 1 });
    expect(await failure(tag([...'abcdefghijk'].map((Key) => ({ Key, Value: '' }))))).toBe('400 InvalidTag');
    expect(await failure(tag([{ Key: 'k'.repeat(129), Value: '' }]))).toBe('400 InvalidTag');
    await sdk.deleteObjectTagging(object);
    expect((await sdk.getObjectTagging(object)).TagSet).toEqual([]);
    expect(await storage.read(object)).toBe('content');
  });
});

describe('ranges', () => {
  beforeAll(() => put('digits', '0123456789'));

  it.each([
    ['bytes=2-4', '206', '234', 'bytes 2-4/10'],
    ['bytes=7-', '206', '789', 'bytes 7-9/10'],
    ['bytes=-2', '206', '89', 'bytes 8-9/10'],
    ['bytes=8-99', '206', '89', 'bytes 8-9/10'],
    ['bytes=4-2', '200', '0123456789', undefined],
    ['bytes=0-1,3-4', '200', '0123456789', undefined],
    ['lines=1', '200', '0123456789', undefined],
    ['bytes=10-', '416 InvalidRange', expect.any(String), 'bytes */10'],
  ])('answers %s with %s', async (range, ...expected) => {
    const { outcome, body, headers } = await raw.send('GET', '/objects/digits', { headers: { range } });
    expect([outcome, body, headers['content-range']]).toEqual(expected);
  });

  it("does not send the whole object's checksum with a part of it", async () => {
    expect(await storage.read({ Bucket, Key: 'digits', Range: 'bytes=1-2', ChecksumMode: 'ENABLED' })).toBe(
      '12',
    );
  });
});

describe('conditions', () => {
  const etag = `"${digest('md5', 'content')}"`;
  const [past, future] = ['Sat, 01 Jan 2000 00:00:00 GMT', 'Fri, 01 Jan 2100 00:00:00 GMT'];
  beforeAll(() => put('guarded', 'content'));

  it.each([
    [{ 'if-match': etag }, '200'],
    [{ 'if-match': '"other"' }, '412 PreconditionFailed'],
    [{ 'if-none-match': `"other", ${etag}` }, '304'],
    [{ 'if-modified-since': past }, '200'],
    [{ 'if-modified-since': future }, '304'],
    [{ 'if-unmodified-since': past }, '412 PreconditionFailed'],
    [{ 'if-match': etag, 'if-unmodified-since': past }, '200'],
    [{ 'if-none-match': etag, 'if-modified-since': past }, '304'],
  ])('reads under %o', async (headers, expected) => {
    expect((await raw.send('GET', '/objects/guarded', { headers })).outcome).toBe(expected);
  });

  it('lets one of many writers make a key', async () => {
    const writers = Array.from({ length: 8 }, () => put('lock', randomBytes(MIB), { IfNoneMatch: '*' }));
    const outcomes = await Promise.all(writers.map(failure));
    expect(outcomes.sort()).toEqual([...Array(7).fill('412 PreconditionFailed'), 'no failure']);
  });

  it('replaces and deletes only the version that was named', async () => {
    const { object, ETag } = await put('swapped', 'one');
    const second = await put('swapped', 'two', { IfMatch: ETag });
    expect(await failure(put('swapped', 'three', { IfMatch: ETag }))).toBe('412 PreconditionFailed');
    expect(await failure(sdk.deleteObject({ ...object, IfMatch: ETag }))).toBe('412 PreconditionFailed');
    await sdk.deleteObject({ ...object, IfMatch: second.ETag });
    expect(await failure(put('swapped', 'four', { IfMatch: ETag }))).toBe('404 NoSuchKey');
  });
});

describe('copies', () => {
  const CopySource = `${Bucket}/${encodeURIComponent('a +é?')}`;
  const copy = (more) => sdk.copyObject({ Bucket, Key: 'copy', CopySource, ...more });
  beforeAll(() => put('a +é?', 'source', { Metadata: { from: 'source' }, Tagging: 'a=1' }));

  it("keeps the source's metadata and tags, unless told to replace them", async () => {
    const { CopyObjectResult } = await copy({ Metadata: { from: 'copy' } });
    expect(CopyObjectResult.ETag).toBe(`"${digest('md5', 'source')}"`);
    expect(await sdk.headObject({ Bucket, Key: 'copy' })).toMatchObject({
      Metadata: { from: 'source' },
      TagCount: 1,
    });
    await copy({ Metadata: { from: 'copy' }, MetadataDirective: 'REPLACE', TaggingDirective: 'REPLACE' });
    const { Metadata, TagCount } = await sdk.headObject({ Bucket, Key: 'copy' });
    expect([Metadata, TagCount]).toEqual([{ from: 'copy' }, undefined]);
    expect(await storage.read({ Bucket, Key: 'copy' })).toBe('source');
  });

  it.each([
    [{ Key: 'a +é?' }, '400 InvalidRequest'],
    [{ CopySource: 'objects/absent' }, '404 NoSuchKey'],
    [{ CopySource: 'absent/a' }, '404 NoSuchBucket'],
    [{ CopySource: 'objects' }, '400 InvalidArgument'],
    [{ CopySourceIfMatch: '"other"' }, '412 PreconditionFailed'],
    [{ CopySourceIfNoneMatch: digest('md5', 'source') }, '412 PreconditionFailed'],
    [{ MetadataDirective: 'MERGE' }, '400 InvalidArgument'],
  ])('refuses %o', async (more, expected) => {
    expect(await failure(copy(more))).toBe(expected);
  });
});

describe('batch deletes', () => {
  it('reports each key, absent ones as deleted', async () => {
    const bucket = await storage.bucketWith(' <a&b> ', 'kept');
    const Objects = [{ Key: ' <a&b> ' }, { Key: 'absent' }, { Key: 'kept', ETag: '"other"' }];
    const { Deleted, Errors } = await sdk.deleteObjects({ Bucket: bucket, Delete: { Objects } });
    expect(Deleted).toEqual(Objects.slice(0, 2));
    expect(Errors).toMatchObject([{ Key: 'kept', Code: 'PreconditionFailed' }]);
    expect((await sdk.listObjectsV2({ Bucket: bucket })).Contents).toMatchObject([{ Key: 'kept' }]);
  });

  it('needs no Content-MD5, and can be quiet', async () => {
    const { object } = await put('doomed', 'a');
    const body = '<Delete><Quiet>true</Quiet><Object><Key>doomed</Key></Object></Delete>';
    const answer = await raw.send('POST', '/objects?delete', { body });
    expect(answer.outcome).toBe('200');
    expect(answer.body).not.toContain('doomed');
    expect(await failure(sdk.getObject(object))).toBe('404 NoSuchKey');
  });

  it('takes 1,000 keys at most', async () => {
    const Objects = Array.from({ length: 1001 }, (_, index) => ({ Key: String(index) }));
    expect(await failure(sdk.deleteObjects({ Bucket, Delete: { Objects } }))).toBe('400 MalformedXML');
  });
});

describe('what is not there', () => {
  it.each([
    'PUT /objects?versioning',
    'GET /objects?versioning',
    'GET /objects?acl',
    'PUT /objects?policy',
    'PUT /objects?lifecycle',
    'DELETE /objects?cors',
    'GET /objects?analytics&id=a',
    'PUT /objects/digits?acl',
    'PUT /objects/digits?renameObject',
    'DELETE /objects/digits?annotation',
    'POST /objects/digits?select&select-type=2',
    'PUT /objects/digits?next-years-feature',
  ])('answers %s with NotImplemented', async (line) => {
    expect((await raw.send(...line.split(' '))).outcome).toBe('501 NotImplemented');
  });

  it.each([
    { ACL: 'public-read' },
    { GrantRead: 'id=1' },
    { ServerSideEncryption: 'aws:kms' },
    { ObjectLockLegalHoldStatus: 'ON' },
    { StorageClass: 'GLACIER' },
    { WriteOffsetBytes: 0 },
    { IfNoneMatch: '"etag"' },
  ])('stores nothing under %o', async (more) => {
    expect(await failure(put('unsupported', 'a', more))).toBe('501 NotImplemented');
    expect(await failure(sdk.getObject({ Bucket, Key: 'unsupported' }))).toBe('404 NoSuchKey');
  });

  it('says so to the client and in the log, and takes an ACL that changes nothing', async () => {
    const message = "stubctl's embedded S3 engine does not implement GET /bucket?website.";
    await expect(sdk.getBucketWebsite({ Bucket })).rejects.toThrow(message);
    await eventually(async () => expect((await storage.stubs.logs('storage')).join()).toContain(message));
    expect(await failure(put('private', 'a', { ACL: 'private' }))).toBe('no failure');
  });
});
