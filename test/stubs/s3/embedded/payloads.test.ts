import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { GetObjectCommand, PutObjectCommand } from '@aws-sdk/client-s3';
import { getSignedUrl } from '@aws-sdk/s3-request-presigner';
import { Client } from 'minio';
import { beforeAll, describe, expect, it } from 'vitest';
import { eventually } from '../../../support/stubs.js';
import { codeIn, digest, failure, MIB, outcome, sdkFor, startStorage } from '../support.js';

const Bucket = 'wire';
let storage;
let sdk;
let raw;

beforeAll(async () => {
  storage = await startStorage({ buckets: [Bucket], domains: ['s3.example.test'] });
  ({ sdk, raw } = storage);
  await sdk.putObject({ Bucket, Key: 'hello', Body: 'hello\n' });
});

const isStored = async (Key) => (await failure(sdk.headObject({ Bucket, Key }))) === 'no failure';

describe('aws-chunked bodies', () => {
  const stream = (Key, chunks, more) =>
    sdk.putObject({
      Bucket,
      Key,
      Body: Readable.from(chunks),
      ContentLength: Buffer.concat(chunks).length,
      ...more,
    });

  it.each(['CRC32', 'CRC32C', 'CRC64NVME', 'SHA1', 'SHA256'])(
    'takes a stream with a trailing %s',
    async (algorithm) => {
      const chunks = [randomBytes(8192), randomBytes(70_000), randomBytes(3)];
      const stored = await stream('streamed', chunks, { ChecksumAlgorithm: algorithm });
      expect(stored.ETag).toBe(`"${digest('md5', Buffer.concat(chunks))}"`);
      const read = await sdk.getObject({ Bucket, Key: 'streamed', ChecksumMode: 'ENABLED' });
      expect(read[`Checksum${algorithm}`]).toBe(stored[`Checksum${algorithm}`] ?? 'some checksum');
      expect(read.ContentEncoding).toBeUndefined();
      expect(await read.Body.transformToByteArray()).toHaveLength(78_195);
    },
  );

  it('warns of chunks under 8,192 bytes, which S3 refuses', async () => {
    const log = async () => (await storage.stubs.logs('storage')).join();
    await stream('enough', [randomBytes(8192), randomBytes(1)]);
    expect(await log()).not.toContain('under 8192 bytes');
    await stream('tiny', [randomBytes(8191), randomBytes(1)]);
    await eventually(async () => expect(await log()).toContain('under 8192 bytes'));
  });

  /** Sends `hello\n` in signed chunks. `tamper` changes the body once it is signed. */
  async function putSigned(key, { trailer, tamper = (body) => body }) {
    const signingDate = new Date();
    const headers = {
      'x-amz-content-sha256': `STREAMING-AWS4-HMAC-SHA256-PAYLOAD${trailer ? '-TRAILER' : ''}`,
      'x-amz-decoded-content-length': '6',
      ...(trailer && { 'x-amz-trailer': 'x-amz-checksum-crc32' }),
    };
    const outgoing = await raw.open('PUT', `/wire/${key}`, { headers, signingDate });
    let [, scope, previous] = /Credential=\w+\/(\S+),.*Signature=(\w+)/.exec(
      outgoing.getHeader('authorization'),
    );
    const sign = async (kind, ...texts) => {
      const lines = [`AWS4-HMAC-SHA256-${kind}`, outgoing.getHeader('x-amz-date'), scope, previous];
      previous = await raw.signer.sign([...lines, ...texts.map((t) => digest('sha256', t))].join('\n'), {
        signingDate,
      });
      return previous;
    };
    let body = `6;chunk-signature=${await sign('PAYLOAD', '', 'hello\n')}\r\nhello\n\r\n`;
    body += `0;chunk-signature=${await sign('PAYLOAD', '', '')}\r\n`;
    if (trailer) body += `${trailer}\r\nx-amz-trailer-signature:${await sign('TRAILER', `${trailer}\n`)}\r\n`;
    return (await raw.answerTo(outgoing.end(tamper(`${body}\r\n`)))).outcome;
  }

  it.each([undefined, 'x-amz-checksum-crc32:NjowIA=='])(
    'checks signed chunks, with the trailer %s',
    async (trailer) => {
      expect(await putSigned('signed', { trailer })).toBe('200');
      expect(await storage.read({ Bucket, Key: 'signed' })).toBe('hello\n');
      const tamper = (body) => body.replace('hello', 'jello');
      expect(await putSigned('forged', { trailer, tamper })).toBe('403 SignatureDoesNotMatch');
      expect(await isStored('forged')).toBe(false);
    },
  );

  it.each([
    ['6\r\nhello\n\r\n0\r\nx-amz-checksum-crc32:AAAAAA==\r\n\r\n', '400 BadDigest'],
    ['6\r\nhello\n\r\n0\r\n\r\n', '400 MalformedTrailerError'],
    ['6\r\nhello\n\r\n', '400 IncompleteBody'],
    ['5\r\nhello\r\n0\r\nx-amz-checksum-crc32:NhCmhg==\r\n\r\n', '400 IncompleteBody'],
    [`not framed\r\n${'x'.repeat(MIB)}`, '400 IncompleteBody'],
  ])('stores nothing of the bad body %#', async (body, expected) => {
    const headers = {
      'x-amz-content-sha256': 'STREAMING-UNSIGNED-PAYLOAD-TRAILER',
      'x-amz-decoded-content-length': '6',
      'x-amz-trailer': 'x-amz-checksum-crc32',
    };
    expect((await raw.send('PUT', '/wire/broken', { headers, body })).outcome).toBe(expected);
    expect(await isStored('broken')).toBe(false);
  });
});

describe('checksums', () => {
  const putHello = (key, headers) => raw.send('PUT', `/wire/${key}`, { headers, body: 'hello\n' });

  it.each([
    [{ 'x-amz-checksum-crc32': 'AAAAAA==' }, '400 BadDigest'],
    [{ 'x-amz-checksum-sha512': digest('sha512', 'other', 'base64') }, '400 BadDigest'],
    [{ 'x-amz-checksum-crc32': 'short' }, '400 InvalidRequest'],
    [{ 'x-amz-checksum-crc32': 'NjowIA==', 'x-amz-checksum-crc32c': 'NjowIA==' }, '400 InvalidRequest'],
    [{ 'content-md5': digest('md5', 'other', 'base64') }, '400 BadDigest'],
    [{ 'content-md5': 'short' }, '400 InvalidDigest'],
    [{ 'x-amz-content-sha256': digest('sha256', 'other') }, '400 XAmzContentSHA256Mismatch'],
  ])('stores nothing under %o', async (headers, expected) => {
    expect((await putHello('wrong', headers)).outcome).toBe(expected);
    expect(await isStored('wrong')).toBe(false);
  });

  it('takes the right one, and gives CRC64NVME to an object that has none', async () => {
    expect((await putHello('right', { 'x-amz-checksum-crc32': 'NjowIA==' })).outcome).toBe('200');
    const { headers } = await raw.send('PUT', '/wire/right', { body: '123456789' });
    expect(Buffer.from(headers['x-amz-checksum-crc64nvme'], 'base64').toString('hex')).toBe(
      'ae8b14860a799888',
    );
  });
});

describe('Expect: 100-continue', () => {
  const expecting = (target, length) =>
    raw.open('PUT', target, {
      headers: { 'content-length': String(length) },
      unsigned: { expect: '100-continue' },
    });

  it.each(['/wire/empty', '/new-bucket'])('is answered for an empty body to %s', async (target) => {
    const outgoing = await expecting(target, 0);
    const [, answer] = await Promise.all([once(outgoing, 'continue'), raw.answerTo(outgoing.end())]);
    expect(answer.outcome).toBe('200');
  });

  it.each([
    ['/absent/a', 10, '404 NoSuchBucket'],
    ['/wire/huge', 5 * 1024 * MIB + 1, '400 EntityTooLarge'],
  ])('is refused for %s before any body is sent', async (target, length, expected) => {
    const outgoing = (await expecting(target, length)).on('continue', () => outgoing.destroy());
    expect((await raw.answerTo(outgoing)).outcome).toBe(expected);
    outgoing.destroy();
  });
});

describe('signatures', () => {
  const withKeys = (more) =>
    sdkFor({ fields: { ...storage.fields, ...more } }).getObject({ Bucket, Key: 'hello' });

  it('refuses strangers', async () => {
    expect(await outcome(fetch(`${storage.fields.url}/wire/hello`))).toBe('403 AccessDenied');
    expect(await failure(withKeys({ accessKey: 'other' }))).toBe('403 InvalidAccessKeyId');
    expect(await failure(withKeys({ secretKey: 'other' }))).toBe('403 SignatureDoesNotMatch');
  });

  it('takes any region', async () => {
    expect(await failure(withKeys({ region: 'eu-west-1' }))).toBe('no failure');
  });

  it.each([
    [{ signingDate: new Date(Date.now() - 20 * 60_000) }, '403 RequestTimeTooSkewed'],
    [{ unsigned: { 'x-amz-meta-added': 'later' } }, '403 AccessDenied'],
    [{ unsigned: { authorization: 'AWS4-HMAC-SHA256 nonsense' } }, '400 AuthorizationHeaderMalformed'],
    [{ unsigned: { authorization: 'Bearer token' } }, '400 InvalidArgument'],
  ])('refuses %o', async (options, expected) => {
    expect((await raw.send('GET', '/wire/hello', options)).outcome).toBe(expected);
  });

  it.each(['wire.localhost', 'wire.storage:9000', 'wire.s3.example.test', 'wire.s3.eu-west-1.amazonaws.com'])(
    'finds the bucket in the host %s',
    async (host) => {
      expect((await raw.send('GET', '/hello', { headers: { host } })).body).toBe('hello\n');
    },
  );

  it.each(['s3.example.test', 's3.amazonaws.com', 'stubs.example.com'])(
    'finds none in the host %s',
    async (host) => {
      expect((await raw.send('GET', '/wire/hello', { headers: { host } })).body).toBe('hello\n');
    },
  );
});

describe('presigned URLs', () => {
  const presignPut = (more, options) =>
    getSignedUrl(sdk, new PutObjectCommand({ Bucket, Key: 'presigned', ...more }), options);
  const presignGet = (options) => getSignedUrl(sdk, new GetObjectCommand({ Bucket, Key: 'hello' }), options);

  it('takes an upload whose URL holds the checksum of an empty body, and its metadata', async () => {
    const url = await presignPut({ Metadata: { from: 'query' } });
    expect(url).toContain('x-amz-checksum-crc32=AAAAAA');
    expect(await outcome(fetch(url, { method: 'PUT', body: 'not empty' }))).toBe('200');
    expect(await sdk.headObject({ Bucket, Key: 'presigned' })).toMatchObject({
      ContentLength: 9,
      Metadata: { from: 'query' },
    });
  });

  it('refuses a changed signed header, key or method', async () => {
    const url = await presignPut({ ContentType: 'a/b' }, { signableHeaders: new Set(['content-type']) });
    const send = (to, type, method = 'PUT') =>
      outcome(fetch(to, { method, body: 'a', headers: { 'content-type': type } }));
    expect(await send(url, 'a/b')).toBe('200');
    expect(await send(url, 'a/c')).toBe('403 SignatureDoesNotMatch');
    expect(await send(url.replace('presigned', 'another'), 'a/b')).toBe('403 SignatureDoesNotMatch');
    expect(await send(url, 'a/b', 'DELETE')).toBe('403 SignatureDoesNotMatch');
  });

  it('lasts as long as it says', async () => {
    const signingDate = new Date(Date.now() - 3_600_000);
    expect(await outcome(fetch(await presignGet({ signingDate, expiresIn: 7200 })))).toBe('200');
    expect(await outcome(fetch(await presignGet({ signingDate, expiresIn: 3599 })))).toBe('403 AccessDenied');
  });

  it('needs a length', async () => {
    const { port, host, pathname, search } = new URL(await presignPut());
    const socket = connect(port, '127.0.0.1');
    socket.write(`PUT ${pathname}${search} HTTP/1.1\r\nHost: ${host}\r\nConnection: close\r\n\r\n`);
    const answer = await text(socket);
    expect(codeIn(answer.split(' ')[1], answer)).toBe('411 MissingContentLength');
  });
});

describe("MinIO's client", () => {
  let minio;
  beforeAll(() => {
    const { url, accessKey, secretKey } = storage.fields;
    const address = { endPoint: '127.0.0.1', port: Number(new URL(url).port), useSSL: false };
    minio = new Client({ ...address, accessKey, secretKey, partSize: 5 * MIB });
  });

  it('finds the region, uploads in parts, lists, copies and removes', async () => {
    const body = randomBytes(6 * MIB);
    await minio.makeBucket('minio');
    await minio.putObject(
      'minio',
      'dir/a b+c',
      Readable.from([body.subarray(0, 5 * MIB), body.subarray(5 * MIB)]),
      body.length,
      { Origin: 'minio' },
    );
    expect(await minio.statObject('minio', 'dir/a b+c')).toMatchObject({
      etag: expect.stringMatching(/-2$/),
      metaData: { origin: 'minio' },
    });
    await minio.copyObject('minio', 'copy', '/minio/dir/a b+c');
    const copy = Buffer.concat(await (await minio.getObject('minio', 'copy')).toArray());
    expect(copy.equals(body)).toBe(true);
    for (const list of ['listObjects', 'listObjectsV2']) {
      const listed = await minio[list]('minio', '', true).toArray();
      expect(listed.map(({ name }) => name)).toEqual(['copy', 'dir/a b+c']);
    }
    await minio.removeObjects('minio', ['copy', 'dir/a b+c']);
    await minio.removeBucket('minio');
    expect(await minio.bucketExists('minio')).toBe(false);
  });

  it('presigns a read', async () => {
    expect(await (await fetch(await minio.presignedGetObject(Bucket, 'hello'))).text()).toBe('hello\n');
  });

  async function post(fields, content, { expires = new Date(Date.now() + 600_000), asFiles } = {}) {
    const policy = minio.newPostPolicy();
    policy.setBucket(Bucket);
    policy.setKeyStartsWith('forms/');
    policy.setContentLengthRange(2, MIB);
    policy.setContentType('text/plain');
    policy.setExpires(expires);
    const { postURL, formData } = await minio.presignedPostPolicy(policy);
    const body = new FormData();
    for (const [name, value] of Object.entries({ ...formData, key: 'forms/${filename}', ...fields }))
      body.set(name, asFiles ? new Blob([value]) : value);
    body.set('file', new Blob([content]), 'note.txt');
    body.set('ignored', 'after the file');
    return outcome(fetch(postURL, { method: 'POST', body }));
  }

  it.each([false, true])('presigns a form (fields as files: %s)', async (asFiles) => {
    expect(await post({}, 'posted', { asFiles })).toBe('204');
    const stored = await sdk.getObject({ Bucket, Key: 'forms/note.txt' });
    expect([stored.ContentType, await stored.Body.transformToString()]).toEqual(['text/plain', 'posted']);
  });

  it.each([
    [{ key: 'elsewhere' }, 2, '403 AccessDenied'],
    [{ 'x-amz-meta-extra': 'a' }, 2, '403 AccessDenied'],
    [{ 'x-amz-signature': 'forged' }, 3 * MIB, '403 SignatureDoesNotMatch'],
    [{ 'x-ignore-big': 'a'.repeat(30_000) }, 2, '400 MaxPostPreDataLengthExceededError'],
    [{}, 1, '400 EntityTooSmall'],
    [{}, 3 * MIB, '400 EntityTooLarge'],
  ])('holds the form %# to its policy', async (fields, size, expected) => {
    expect(await post({ key: 'forms/refused', ...fields }, Buffer.alloc(size))).toBe(expected);
    expect(await isStored('forms/refused')).toBe(false);
  });

  it('refuses a form that is late, or is none', async () => {
    expect(await post({}, 'late', { expires: new Date(Date.now() - 1000) })).toBe('403 AccessDenied');
    const headers = { 'content-type': 'multipart/form-data; boundary=b' };
    const posting = fetch(`${storage.fields.url}/wire`, { method: 'POST', headers, body: '--b\r\ncut' });
    expect(await outcome(posting)).toBe('400 MalformedPOSTRequest');
  });
});
