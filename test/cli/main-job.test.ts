// The shipped manifest, from an empty folder, with the clients that a user would bring.
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { GetObjectCommand, ListObjectsV2Command, S3Client } from '@aws-sdk/client-s3';
import rhea from 'rhea';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { stubctl, stubctlJson } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { isRunning } from '../support/processes.js';
import { eventually } from '../support/stubs.js';

const REQUEST = '<request><responseOn>DEV.QUEUE.2</responseOn></request>';

let cwd;
let env;

beforeAll(() => {
  cwd = folderWith();
});

it('streams objects of the asked size, the first at once', async () => {
  const { code, stderr } = await stubctl(['up', 's3-stream', '--kb-size', '64', '--per-minute', '0.1'], {
    cwd,
  });
  expect([code, stderr]).toEqual([0, expect.stringContaining('the shipped one serves')]);
  env = await stubctlJson(['env', '--aws'], { cwd });
  const s3 = new S3Client({
    endpoint: env.AWS_ENDPOINT_URL,
    region: env.AWS_REGION,
    credentials: { accessKeyId: env.AWS_ACCESS_KEY_ID, secretAccessKey: env.AWS_SECRET_ACCESS_KEY },
  });
  const Bucket = 'test-bucket';
  const Key = await eventually(
    async () => (await s3.send(new ListObjectsV2Command({ Bucket }))).Contents[0].Key,
  );
  expect(Key).toMatch(/^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/);
  const { Body } = await s3.send(new GetObjectCommand({ Bucket, Key }));
  expect(await Body.transformToString()).toMatch(/^[A-Z0-9]{65536}$/);
});

it('answers a request over REST on the queue that it names, with its correlation id', async () => {
  await stubctlJson(['up', 'mq-responder'], { cwd });
  env = await stubctlJson(['env'], { cwd });
  const queue = (name) =>
    `${env.STUB_MQ_REST_URL}/v2/messaging/qmgr/${env.STUB_MQ_QUEUE_MANAGER}/queue/${name}/message`;
  const id = 'ab'.repeat(24);
  const headers = {
    authorization: `Basic ${btoa(`${env.STUB_MQ_USER}:${env.STUB_MQ_PASSWORD}`)}`,
    'ibm-mq-rest-csrf-token': 'x',
  };
  const put = await fetch(queue('DEV.QUEUE.1'), {
    method: 'POST',
    headers: { ...headers, 'content-type': 'text/plain', 'ibm-mq-md-correlationId': id },
    body: REQUEST,
  });
  expect(put.status).toBe(201);
  const reply = await fetch(`${queue('DEV.QUEUE.2')}?wait=20000&correlationId=${id}`, {
    method: 'DELETE',
    headers,
  });
  expect(reply.headers.get('ibm-mq-md-correlationId')).toBe(id);
  expect(await reply.text()).toBe(`<response><messageId>${id}</messageId></response>`);
});

it('answers over AMQP, and any other request on its reply-to queue', async () => {
  const { hostname: host, port } = new URL(env.STUB_MQ_AMQP_URL);
  const connection = rhea
    .create_container()
    .connect({ host, port, username: env.STUB_MQ_USER, password: env.STUB_MQ_PASSWORD, reconnect: false });
  onTestFinished(() => connection.close());
  const replies = connection.open_receiver('DEV.QUEUE.2');
  const requests = connection.open_sender('DEV.QUEUE.1');
  const ask = async (message) => {
    requests.send(message);
    return (await once(replies, 'message'))[0].message;
  };
  expect(await ask({ body: REQUEST, correlation_id: 'order-1' })).toMatchObject({
    correlation_id: 'order-1',
    body: '<response><messageId>order-1</messageId></response>',
    application_properties: { Origin: 'stubctl' },
  });
  expect(await ask({ body: 'ping', message_id: 'm-2', reply_to: 'DEV.QUEUE.2' })).toMatchObject({
    correlation_id: 'm-2',
    body: 'OK',
  });
});

it('serves new people each time, and says what to try', async () => {
  const { stdout } = await stubctl(['up', 'people'], { cwd });
  const [, url] = /^Try: +curl .*?(http:\S+\/people)/m.exec(stdout);
  const [first, second] = await Promise.all([url, url].map(async (at) => (await fetch(at)).json()));
  expect(first[0]).toEqual({ name: expect.stringMatching(/^[A-Z0-9]{12}$/), age: expect.any(Number) });
  expect(first).not.toEqual(second);
  expect(await (await fetch(`${url}/7`)).json()).toEqual({ id: '7' });
});

it('leaves no process, and no file but the last report', async () => {
  const pids = (await stubctlJson(['status'], { cwd })).stubs.map(({ pid }) => pid);
  expect(pids.filter(isRunning)).toHaveLength(5);
  const { report } = await stubctlJson(['down', '--volumes'], { cwd });
  expect(pids.filter(isRunning)).toEqual([]);
  const left = readdirSync(process.env.STUBCTL_HOME, { recursive: true, withFileTypes: true });
  const files = left
    .filter((entry) => !entry.isDirectory())
    .map(({ parentPath, name }) => join(parentPath, name));
  expect([...files.sort(), ...readdirSync(cwd)]).toEqual([report.html, report.json]);
});
