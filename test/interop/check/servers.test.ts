import { CreateBucketCommand } from '@aws-sdk/client-s3';
import { expect, onTestFinished, test } from 'vitest';
import { createS3Client } from '../../../src/stubs/s3/client.js';
import { failures, passes, stepsLike, withSteps } from '../../check/support.js';
import { startArtemis } from '../responder/artemis.js';
import { startSeaweedfs } from '../s3/seaweedfs.js';

test('amqp, as a step and as a sensor, against ActiveMQ Artemis', async () => {
  const { mq, stop } = await startArtemis(['orders', 'events']);
  onTestFinished(stop);
  const broker = { type: 'amqp', addr: mq.amqpUrl.replace('//', `//${mq.user}:${mq.password}@`) };
  const send = (targetAddr, ...messages) => ({ ...broker, clientType: 'producer', targetAddr, messages });
  const take = (messageLimit, ...assertions) => ({
    ...broker,
    clientType: 'consumer',
    sourceAddr: 'orders',
    messageLimit,
    assertions,
  });
  const sensors = [
    { ...broker, sourceAddr: 'events', timeout: 60, assertions: ['result.body ShouldEqual é'] },
  ];
  const steps = [
    send('orders', '{"n":1}', 'two', 'three'),
    take(2, 'result.messagesjson.messagesjson0.n ShouldEqual 1', 'result.messages.messages1 ShouldEqual two'),
    take(1, 'result.messages ShouldEqual ["three"]'),
    send('events', 'other', 'é'),
  ];
  await passes({ testcases: [{ sensors, steps }] });
  expect(await failures(withSteps(send('none', 'lost')))).toEqual([expect.stringContaining('none')]);
});

test('s3, as a step and as a sensor, against SeaweedFS', async () => {
  const { fields, stop } = await startSeaweedfs();
  onTestFinished(stop);
  const client = createS3Client({ fields });
  await client.send(new CreateBucketCommand({ Bucket: 'files' })).finally(() => client.destroy());
  const s3 = stepsLike({ type: 's3', ...fields, bucket: 'files' });
  const sensors = [s3({ prefix: 'in/', timeout: 60 }, 'bodyjson.n ShouldEqual 1')];
  const steps = [
    s3({ action: 'put', key: 'in/a b', body: { n: 1 }, metadata: { by: 'me' } }),
    s3({ action: 'put', key: 'gone' }),
    s3({ action: 'head', key: 'in/a b' }, 'size ShouldEqual 7', 'metadata.by ShouldEqual me'),
    s3({ action: 'delete', key: 'gone' }),
    s3({ action: 'list' }, 'keys ShouldJSONEqual ["in/a b"]'),
    s3({ action: 'get', key: 'gone' }, 'err ShouldEqual NoSuchKey'),
  ];
  await passes({ testcases: [{ sensors, steps }] });
});
