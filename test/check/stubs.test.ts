import { beforeAll, expect, test } from 'vitest';
import { exportVariables } from '../../src/environment/exports.js';
import { startStubs } from '../support/stubs.js';
import { failures, passes, stepsLike, withSteps } from './support.js';

let variables;

beforeAll(async () => {
  const { environment } = await startStubs({
    stubs: {
      'the-store': { kind: 's3', buckets: ['files'], tls: true },
      mq: { kind: 'mq', queues: ['A', 'B', 'C'] },
    },
  });
  variables = await exportVariables(environment.record);
});

const s3 = stepsLike({ type: 's3', stub: 'the-store', bucket: 'files' });
const mq = stepsLike({ type: 'mq', stub: 'mq', queue: 'A' });
const amqp = stepsLike({
  type: 'amqp',
  addr: '{{.STUB_MQ_AMQP_URL | replace "//" (print "//" .STUB_MQ_USER ":" (urlencode .STUB_MQ_PASSWORD) "@")}}',
});

test('s3', () =>
  passes(
    withSteps(
      s3({
        action: 'put',
        key: 'a/1',
        body: { n: 1 },
        contentType: 'application/json',
        metadata: { by: 'me' },
      }),
      s3(
        { action: 'get', key: 'a/1' },
        'bodyjson.n ShouldEqual 1',
        'contenttype ShouldEqual application/json',
        'metadata.by ShouldEqual me',
      ),
      s3(
        { action: 'head', key: 'a/1' },
        'size ShouldEqual 7',
        'lastmodified ShouldHappenAfter yesterday',
        'body ShouldBeNil',
      ),
      s3({ action: 'list', prefix: 'a/' }, 'keys ShouldEqual ["a/1"]'),
      s3({ action: 'delete', key: 'a/1' }),
      s3({ action: 'get', key: 'a/1' }, 'err ShouldEqual NoSuchKey', 'statuscode ShouldEqual 404'),
      s3({ action: 'list', secretKey: 'wrong' }, 'err ShouldEqual SignatureDoesNotMatch'),
    ),
    { variables },
  ));

test.each(['amqp', 'rest'])('mq over %s', (transport) =>
  passes(
    withSteps(
      mq({ transport, action: 'put', body: 'first' }),
      mq({
        transport,
        action: 'put',
        body: { é: 1 },
        correlationId: 'ab'.repeat(24),
        properties: { kind: 'order' },
        replyTo: 'B',
      }),
      mq(
        { transport, action: 'get', correlationId: 'ab'.repeat(24) },
        'bodyjson.é ShouldEqual 1',
        'properties.kind ShouldEqual order',
        'replyto ShouldEqual B',
      ),
      mq({ transport, action: 'get' }, 'body ShouldEqual first'),
      mq({ transport, action: 'get', wait: 0 }, 'err ShouldStartWith No message came'),
    ),
    { variables },
  ),
);

test('amqp takes no more messages than its limit', () =>
  passes(
    withSteps(
      amqp({ clientType: 'producer', targetAddr: 'B', messages: ['{"n":1}', 'two', 'three'] }),
      amqp(
        { clientType: 'consumer', sourceAddr: 'B', messageLimit: 2 },
        'messagesjson.messagesjson0.n ShouldEqual 1',
        'messages.messages1 ShouldEqual two',
      ),
      mq({ action: 'get', queue: 'B' }, 'body ShouldEqual three'),
    ),
    { variables },
  ));

test('sensors see new objects and messages, and not what was there before', () => {
  const sensors = [
    s3({ prefix: 'new/' }, 'key ShouldEqual new/2', 'body ShouldEqual two'),
    s3({ key: 'old', avoid: true, timeout: 0 }),
    mq({ queue: 'C' }, 'body ShouldEqual wanted'),
    amqp({ sourceAddr: 'B' }, 'body ShouldEqual other'),
    mq({ avoid: true, timeout: 0.05 }),
  ].map((sensor) => ({ timeout: 30, ...sensor }));
  const steps = [
    s3({ action: 'put', key: 'new/1', body: 'one' }),
    s3({ action: 'put', key: 'new/2', body: 'two' }),
    s3({ action: 'put', key: 'older', body: '' }),
    mq({ action: 'put', queue: 'C', body: 'unwanted' }),
    mq({ action: 'put', queue: 'C', body: 'wanted' }),
    mq({ action: 'put', queue: 'B', body: 'other' }),
  ];
  return passes(
    { testcases: [{ steps: [s3({ action: 'put', key: 'old' })] }, { sensors, steps }] },
    { variables },
  );
});

test('says what went wrong', async () => {
  const steps = [
    s3({ action: 'get', key: 'a', stub: 'mq' }),
    s3({ action: 'get' }),
    mq({ action: 'put', queue: 'NONE' }),
    mq({ action: 'put', password: 'wrong' }),
    mq({ action: 'put', transport: 'mqi' }),
  ];
  const testcases = [{ steps }, { sensors: [s3({ bucket: 'none', avoid: true })] }];
  const wanted = [
    'No stub "mq" of this kind is up.',
    '"get" needs a "key".',
    '2085',
    'Cannot connect over amqp.',
    'needs "connectionName"',
    'bucket',
  ];
  expect(await failures({ testcases }, { variables })).toEqual(
    wanted.map((part) => expect.stringContaining(part)),
  );
});
