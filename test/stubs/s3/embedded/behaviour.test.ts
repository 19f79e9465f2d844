import { once } from 'node:events';
import { createServer } from 'node:http';
import { get } from 'node:https';
import { json, text } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest';
import { openTransport } from '../../../../src/stubs/mq/transports/open.js';
import { eventually } from '../../../support/stubs.js';
import { failure, startStorage } from '../support.js';

const Bucket = 'feed';

describe('a stub that posts its events', () => {
  const records = [];
  const statuses = [];
  const hook = createServer(async (request, response) => {
    const { Records } = await json(request);
    response.statusCode = statuses.shift() ?? 200;
    if (response.statusCode === 200) records.push(...Records);
    response.end();
  });
  let storage;
  let sdk;

  beforeAll(async () => {
    await once(hook.listen(0, '127.0.0.1'), 'listening');
    const notify = { url: `http://127.0.0.1:${hook.address().port}/`, prefix: 'in/', suffix: '.csv' };
    storage = await startStorage({ buckets: [Bucket], notify, fault: { status: 503 } });
    ({ sdk } = storage);
  });
  afterEach(() => storage.stubs.tune('storage', {}));
  afterAll(() => hook.close());

  const put = (Key = 'a', Body = 'abc') => sdk.putObject({ Bucket, Key, Body });
  const tookMs = async (work) => {
    const startedAt = performance.now();
    await work();
    return performance.now() - startedAt;
  };

  it('fails as its manifest says, and stores nothing when it does', async () => {
    expect(await failure(put())).toBe('503 SlowDown');
    await storage.stubs.tune('storage', {});
    expect(await failure(sdk.getObject({ Bucket, Key: 'a' }))).toBe('404 NoSuchKey');
    expect(await storage.stats()).toMatchObject({ faults: 1, requests: 2, refused: 1 });
  });

  it('answers 500, or resets the connection', async () => {
    await storage.stubs.tune('storage', { fault: [{ rate: 1, error: 'InternalError' }] });
    expect(await failure(put())).toBe('500 InternalError');
    await storage.stubs.tune('storage', { fault: [{ rate: 1, error: 'reset' }] });
    await expect(sdk.listBuckets()).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  it('never answers before its delay, or quicker than its bandwidth', async () => {
    await storage.stubs.tune('storage', { delay: { minMs: 200, maxMs: 200 } });
    expect(await tookMs(put)).toBeGreaterThan(195);
    await storage.stubs.tune('storage', { bandwidth: 100_000 });
    const body = 'a'.repeat(20_000);
    expect(await tookMs(() => put('slow', body))).toBeGreaterThan(195);
    expect(
      await tookMs(async () => expect(await storage.read({ Bucket, Key: 'slow' })).toBe(body)),
    ).toBeGreaterThan(195);
  });

  it("sends S3's records for the keys that it was asked to", async () => {
    await Promise.all([put('in/other.txt'), put('out/other.csv')]);
    const { ETag, $metadata } = await put('in/a b+é.csv');
    await sdk.deleteObject({ Bucket, Key: 'in/a b+é.csv' });
    await eventually(async () =>
      expect((await storage.stats()).events).toEqual({ sent: 2, pending: 0, dropped: 0 }),
    );
    const [made, removed] = records
      .splice(0)
      .sort((a, b) => a.s3.object.sequencer.localeCompare(b.s3.object.sequencer));
    expect(made).toMatchObject({
      eventVersion: '2.1',
      eventSource: 'aws:s3',
      eventName: 'ObjectCreated:Put',
      awsRegion: 'us-east-1',
      responseElements: { 'x-amz-request-id': $metadata.requestId },
      s3: {
        bucket: { name: Bucket, arn: 'arn:aws:s3:::feed' },
        object: { key: 'in/a+b%2B%C3%A9.csv', size: 3, eTag: JSON.parse(ETag) },
      },
    });
    expect(removed.eventName).toBe('ObjectRemoved:Delete');
  });

  it('tries again after a failure, and shows an event that was refused', async () => {
    statuses.push(503, 429);
    await put('in/retried.csv');
    await eventually(() => expect(records).toHaveLength(1));
    statuses.push(404);
    await put('in/refused.csv');
    await eventually(async () =>
      expect(await storage.stats()).toMatchObject({
        events: { sent: 3, pending: 0, dropped: 1 },
        lastError: 'Cannot deliver an event. The URL answered 404.',
      }),
    );
  });
});

describe('a stub on TLS that sends its events to a queue', () => {
  let storage;

  beforeAll(async () => {
    const notify = { to: 'mq', queue: 'EVENTS', events: 's3:ObjectCreated:Copy' };
    const others = { mq: { kind: 'mq', queues: ['EVENTS'] } };
    storage = await startStorage({ buckets: [Bucket], tls: true, notify }, { others });
  });

  it('puts each record on it', async () => {
    await storage.sdk.putObject({ Bucket, Key: 'a', Body: 'abc' });
    await storage.sdk.copyObject({ Bucket, Key: 'b', CopySource: 'feed/a' });
    const transport = await openTransport({ fields: storage.stubs.fields('mq') }, { log: console });
    const { body } = await transport.get('EVENTS', { waitMs: 30_000 });
    await transport.close();
    expect(JSON.parse(body).Records).toMatchObject([
      { eventName: 'ObjectCreated:Copy', s3: { object: { key: 'b' } } },
    ]);
  });

  it("has a certificate that fits its buckets' hosts", async () => {
    const options = { ...storage.stubs.tls('storage'), servername: 'feed.localhost' };
    const [response] = await once(get(storage.fields.url, options), 'response');
    expect(await text(response)).toContain('AccessDenied');
  });
});
