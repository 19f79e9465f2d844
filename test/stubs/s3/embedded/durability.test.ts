import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { appendFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { Store } from '../../../../src/stubs/s3/embedded/store/store.js';
import { folderWith } from '../../../support/folder.js';
import { eventually } from '../../../support/stubs.js';
import { digest, failure, MIB, startStorage } from '../support.js';

describe('a running store', () => {
  const Bucket = 'kept';
  let storage;
  let sdk;

  beforeAll(async () => {
    const seed = [
      { from: 'seed', prefix: 'in/' },
      { from: 'seed/a.csv', key: 'renamed', contentType: 'a/b' },
    ];
    const files = { 'seed/a.csv': 'a,b', 'seed/deep/b.json': '{}' };
    storage = await startStorage({ buckets: [Bucket], seed }, { files });
    ({ sdk } = storage);
  });

  async function halfWritten(key) {
    const before = storage.blobCount();
    const outgoing = await storage.raw.open('PUT', `/kept/${key}`, {
      headers: { 'content-length': String(2 * MIB) },
    });
    outgoing.on('error', () => undefined).write(Buffer.alloc(MIB));
    await eventually(() => expect(storage.blobCount()).toBe(before + 1));
    return { outgoing, before };
  }

  it('starts with its seed files', async () => {
    const types = { 'in/a.csv': 'text/csv', 'in/deep/b.json': 'application/json', renamed: 'a/b' };
    for (const [Key, ContentType] of Object.entries(types))
      expect(await sdk.headObject({ Bucket, Key })).toMatchObject({ ContentType });
    expect(await storage.read({ Bucket, Key: 'renamed' })).toBe('a,b');
    expect(await storage.stats()).toMatchObject({ buckets: 1, objects: 3, bytes: 8 });
  });

  it('shows the old object while a new one is on its way, and forgets one that is given up', async () => {
    await sdk.putObject({ Bucket, Key: 'slow', Body: 'old' });
    const { outgoing, before } = await halfWritten('slow');
    expect(await storage.read({ Bucket, Key: 'slow' })).toBe('old');
    outgoing.destroy();
    await eventually(() => expect(storage.blobCount()).toBe(before));
    expect(await storage.read({ Bucket, Key: 'slow' })).toBe('old');
    expect((await storage.stats()).lastError).toBeUndefined();
  });

  it('lets a reader finish an object of parts that is deleted under it, and then frees it', async () => {
    const before = storage.blobCount();
    const object = { Bucket, Key: 'read' };
    const { UploadId } = await sdk.createMultipartUpload({
      ...object,
      ChecksumAlgorithm: 'CRC32',
      ChecksumType: 'FULL_OBJECT',
    });
    const bodies = [Buffer.alloc(24 * MIB, 'a'), randomBytes(10)];
    const Parts = [];
    for (const [index, Body] of bodies.entries()) {
      const { ETag } = await sdk.uploadPart({ ...object, UploadId, PartNumber: index + 1, Body });
      Parts.push({ ETag, PartNumber: index + 1 });
    }
    await sdk.completeMultipartUpload({ ...object, UploadId, MultipartUpload: { Parts } });
    const [response] = await once((await storage.raw.open('GET', '/kept/read')).end(), 'response');
    await sdk.deleteObject(object);
    expect(digest('md5', Buffer.concat(await response.toArray()))).toBe(digest('md5', Buffer.concat(bodies)));
    await eventually(() => expect(storage.blobCount()).toBe(before));
  });

  it('has all that it acknowledged after kill -9, and nothing else', async () => {
    const { UploadId } = await sdk.createMultipartUpload({ Bucket, Key: 'open' });
    await sdk.uploadPart({ Bucket, Key: 'open', UploadId, PartNumber: 1, Body: 'part' });
    await sdk.putObject({ Bucket, Key: 'last', Body: 'words', Metadata: { a: 'b' } });
    const { before } = await halfWritten('half');
    await sdk.deleteObject({ Bucket, Key: 'renamed' });
    await storage.stubs.crash('storage');
    expect(await storage.read({ Bucket, Key: 'last' })).toBe('words');
    expect((await sdk.listParts({ Bucket, Key: 'open', UploadId })).Parts).toHaveLength(1);
    for (const Key of ['half', 'renamed'])
      expect(await failure(sdk.getObject({ Bucket, Key }))).toBe('404 NoSuchKey');
    expect(storage.blobCount()).toBe(before - 1);
  });

  it('keeps its objects over down and up, and seeds anew', async () => {
    await storage.stubs.stop();
    await storage.stubs.start();
    expect((await sdk.headObject({ Bucket, Key: 'last' })).Metadata).toEqual({ a: 'b' });
    expect(await storage.read({ Bucket, Key: 'renamed' })).toBe('a,b');
  });
});

describe('the journal', () => {
  const open = (folder) => Store.open(folder, expect.unreachable);
  const journalIn = (folder) => join(folder, 'journal.jsonl');
  const make = (store, bucket, createdMs = 0) =>
    store.commit({ op: 'putBucket', bucket, settings: { createdMs } });

  it('drops a line that a crash cut short, and goes on', async () => {
    const folder = folderWith();
    make(await open(folder), 'é');
    appendFileSync(journalIn(folder), '{"op":"putBu');
    make(await open(folder), 'second');
    expect([...(await open(folder)).buckets.keys()]).toEqual(['é', 'second']);
  });

  it('is rewritten when most of it is out of date, and loses nothing that came meanwhile', async () => {
    const folder = folderWith();
    const store = await open(folder);
    for (let round = 1; round <= 10_005; round++) make(store, 'busy', round);
    await store.close();
    expect(readFileSync(journalIn(folder), 'utf8').split('\n').length).toBeLessThan(20);
    expect((await open(folder)).bucket('busy').settings.createdMs).toBe(10_005);
  });

  it.each([
    ['{"format":2}\n', /line 1 of .*It has format 2, and this release reads format 1. Upgrade stubctl/],
    ['{"format":1}\nnonsense\n', /line 2 of .*run "stubctl down --volumes"/],
  ])('refuses %j, and leaves it as it is', async (content, message) => {
    const folder = folderWith({ 'journal.jsonl': content, 'blobs/0/0': 'data' });
    await expect(open(folder)).rejects.toThrow(message);
    expect(readFileSync(journalIn(folder), 'utf8')).toBe(content);
    expect(readFileSync(join(folder, 'blobs/0/0'), 'utf8')).toBe('data');
  });
});
