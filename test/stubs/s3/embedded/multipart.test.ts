import { randomBytes } from 'node:crypto';
import { beforeAll, describe, expect, it } from 'vitest';
import { eventually } from '../../../support/stubs.js';
import { digest, failure, MIB, startStorage } from '../support.js';

const Bucket = 'parts';
const BODIES = [randomBytes(5 * MIB), Buffer.from('the end')];
const WHOLE = Buffer.concat(BODIES);
let storage;
let sdk;

beforeAll(async () => {
  storage = await startStorage({ buckets: [Bucket] });
  ({ sdk } = storage);
});

async function uploaded(Key, bodies, settings = {}) {
  const { UploadId } = await sdk.createMultipartUpload({ Bucket, Key, ...settings });
  const upload = { Bucket, Key, UploadId };
  const { ChecksumAlgorithm } = settings;
  const Parts = [];
  for (const [index, Body] of bodies.entries()) {
    const { $metadata, ...part } = await sdk.uploadPart({
      ...upload,
      PartNumber: index + 1,
      Body,
      ChecksumAlgorithm,
    });
    Parts.push({ ...part, PartNumber: index + 1 });
  }
  const complete = (parts = Parts, more = {}) =>
    sdk.completeMultipartUpload({ ...upload, MultipartUpload: { Parts: parts }, ...more });
  return { upload, Parts, complete };
}

const md5Of = async (object) =>
  digest('md5', await (await sdk.getObject(object)).Body.transformToByteArray());
const ofDigests = (algorithm, encoding) =>
  `${digest(algorithm, Buffer.concat(BODIES.map((body) => digest(algorithm, body, 'buffer'))), encoding)}-2`;

describe('a completed upload', () => {
  const object = { Bucket, Key: 'whole' };
  let made;
  beforeAll(async () => {
    made = await uploaded('whole', BODIES, {
      ContentType: 'a/b',
      Tagging: 'a=1',
      ChecksumAlgorithm: 'SHA256',
    });
    await made.complete();
  });

  it("has its parts' bytes, S3's ETag and a composite checksum", async () => {
    expect(await md5Of(object)).toBe(digest('md5', WHOLE));
    expect(await sdk.headObject({ ...object, ChecksumMode: 'ENABLED' })).toMatchObject({
      ETag: `"${ofDigests('md5')}"`,
      ChecksumSHA256: ofDigests('sha256', 'base64'),
      ChecksumType: 'COMPOSITE',
      ContentType: 'a/b',
      TagCount: 1,
    });
  });

  it('is read across parts, and by part', async () => {
    const across = await md5Of({ ...object, Range: `bytes=${5 * MIB - 2}-${5 * MIB + 2}` });
    expect(across).toBe(digest('md5', WHOLE.subarray(5 * MIB - 2, 5 * MIB + 3)));
    expect(await storage.read({ ...object, PartNumber: 2 })).toBe('the end');
    expect(await sdk.headObject({ ...object, PartNumber: 1 })).toMatchObject({
      PartsCount: 2,
      ContentLength: 5 * MIB,
    });
    expect(await failure(sdk.getObject({ ...object, PartNumber: 3 }))).toBe('416 InvalidPartNumber');
  });

  it('tells its attributes', async () => {
    const ObjectAttributes = ['ETag', 'ObjectParts', 'ObjectSize'];
    expect(
      await sdk.getObjectAttributes({ ...object, ObjectAttributes, PartNumberMarker: '1' }),
    ).toMatchObject({
      ETag: ofDigests('md5'),
      ObjectSize: WHOLE.length,
      ObjectParts: {
        TotalPartsCount: 2,
        Parts: [{ PartNumber: 2, Size: 7, ChecksumSHA256: made.Parts[1].ChecksumSHA256 }],
      },
    });
  });

  it('answers a repeated completion, and takes no more parts', async () => {
    expect((await made.complete()).ETag).toBe(`"${ofDigests('md5')}"`);
    expect(await failure(sdk.uploadPart({ ...made.upload, PartNumber: 3, Body: 'a' }))).toBe(
      '404 NoSuchUpload',
    );
  });

  it('is the source of part copies', async () => {
    const { upload, complete } = await uploaded('copied', []);
    const copy = (CopySourceRange) =>
      sdk.uploadPartCopy({ ...upload, PartNumber: 7, CopySource: 'parts/whole', CopySourceRange });
    expect(await failure(copy(`bytes=0-${WHOLE.length}`))).toBe('400 InvalidArgument');
    expect(await failure(copy('bytes=5-'))).toBe('400 InvalidArgument');
    const { CopyPartResult } = await copy(`bytes=1-${WHOLE.length - 1}`);
    await complete([{ PartNumber: 7, ETag: CopyPartResult.ETag }]);
    expect(await md5Of({ Bucket, Key: 'copied' })).toBe(digest('md5', WHOLE.subarray(1)));
  });
});

it("derives a full object's checksum from its parts, and holds the client to it", async () => {
  const { ChecksumCRC32 } = await sdk.putObject({ Bucket, Key: 'single', Body: WHOLE });
  const { complete, Parts } = await uploaded('full', BODIES, {
    ChecksumAlgorithm: 'CRC32',
    ChecksumType: 'FULL_OBJECT',
  });
  expect(await failure(complete(Parts, { ChecksumCRC32: 'AAAAAA==' }))).toBe('400 BadDigest');
  expect(await failure(complete(Parts, { MpuObjectSize: 1 }))).toBe('400 InvalidRequest');
  expect(await complete(Parts, { ChecksumCRC32 })).toMatchObject({
    ChecksumCRC32,
    ChecksumType: 'FULL_OBJECT',
  });
});

it('refuses a wrong list of parts, and stays open for the right one', async () => {
  const { upload, complete, Parts } = await uploaded('picky', ['small', 'parts']);
  const [first, second] = Parts;
  expect(await failure(complete([]))).toBe('400 MalformedXML');
  expect(await failure(complete([second, first]))).toBe('400 InvalidPartOrder');
  expect(await failure(complete([{ ...first, ETag: second.ETag }]))).toBe('400 InvalidPart');
  expect(await failure(complete([{ ...first, ChecksumCRC32: 'AAAAAA==' }]))).toBe('400 InvalidPart');
  expect(await failure(complete([{ ...first, PartNumber: 3 }]))).toBe('400 InvalidPart');
  expect(await failure(complete(Parts))).toBe('400 EntityTooSmall');
  expect(await failure(sdk.uploadPart({ ...upload, PartNumber: 10_001, Body: 'a' }))).toBe(
    '400 InvalidArgument',
  );
  expect(await failure(sdk.getObject({ Bucket, Key: 'picky' }))).toBe('404 NoSuchKey');
  await complete([second]);
  expect(await storage.read({ Bucket, Key: 'picky' })).toBe('parts');
});

it('completes under a condition', async () => {
  await sdk.putObject({ Bucket, Key: 'taken', Body: 'first' });
  const { complete, Parts } = await uploaded('taken', ['second']);
  expect(await failure(complete(Parts, { IfNoneMatch: '*' }))).toBe('412 PreconditionFailed');
});

it.each([
  ['last', [BODIES[0], '']],
  ['only', ['']],
])('reads an empty %s part with no Content-Range', async (Key, bodies) => {
  await (await uploaded(Key, bodies)).complete();
  const part = await sdk.getObject({ Bucket, Key, PartNumber: bodies.length });
  expect(await part.Body.transformToString()).toBe('');
  expect(part.ContentRange).toBeUndefined();
  expect(part).toMatchObject({
    $metadata: { httpStatusCode: 200 },
    ContentLength: 0,
    PartsCount: bodies.length,
  });
});

it('lists parts, and frees them on abort', async () => {
  const { upload } = await uploaded('listed', ['a', 'b', 'c']);
  const withParts = storage.blobCount();
  await sdk.uploadPart({ ...upload, PartNumber: 2, Body: 'again' });
  expect(await sdk.listParts({ ...upload, PartNumberMarker: '1', MaxParts: 1 })).toMatchObject({
    Parts: [{ PartNumber: 2, Size: 5 }],
    IsTruncated: true,
    NextPartNumberMarker: '2',
  });
  await sdk.abortMultipartUpload(upload);
  expect(await failure(sdk.listParts(upload))).toBe('404 NoSuchUpload');
  await eventually(() => expect(storage.blobCount()).toBe(withParts - 3));
});

it('lists uploads by key and age, a page at a time', async () => {
  const bucket = await storage.bucketWith();
  const ids = [];
  for (const Key of ['b', 'a', 'a', 'dir/c'])
    ids.push((await sdk.createMultipartUpload({ Bucket: bucket, Key })).UploadId);
  const first = await sdk.listMultipartUploads({ Bucket: bucket, MaxUploads: 1 });
  const markers = { KeyMarker: first.NextKeyMarker, UploadIdMarker: first.NextUploadIdMarker };
  const rest = await sdk.listMultipartUploads({ Bucket: bucket, Delimiter: '/', ...markers });
  expect([...first.Uploads, ...rest.Uploads].map(({ UploadId }) => UploadId)).toEqual([
    ids[1],
    ids[2],
    ids[0],
  ]);
  expect([first.IsTruncated, rest.IsTruncated, rest.CommonPrefixes]).toEqual([
    true,
    false,
    [{ Prefix: 'dir/' }],
  ]);
});
