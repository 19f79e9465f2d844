// The shipped manifest on the test host, for two owners at once, checked by real clients from another machine.
import { ListObjectsV2Command, S3Client } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { amqpClient, restClient } from '../stubs/mq/clients.js';
import { eventually } from '../support/stubs.js';
import { host } from './support/host.js';
import { project } from './support/project.js';
import { FOR_EVER, groundwork, recordOf, runtimeAt, scripted } from './support/runtime.js';

let owners;

async function bringUp(owner, url) {
  const own = project(undefined, { env: { STUBCTL_OWNER: owner, STUBCTL_HOST: url } });
  await own.json('up', 's3-stream', '--kb-size', '64', '--per-minute', '10', '--engine', 'embedded');
  await own.json('up', 'mq-responder', '--engine', 'embedded');
  return { ...own, env: await own.variables() };
}

const listing = (env, credentials = env) =>
  new S3Client({
    endpoint: env.STUB_STORAGE_URL,
    region: env.STUB_STORAGE_REGION,
    forcePathStyle: true,
    credentials: {
      accessKeyId: credentials.STUB_STORAGE_ACCESS_KEY,
      secretAccessKey: credentials.STUB_STORAGE_SECRET_KEY,
    },
  }).send(new ListObjectsV2Command({ Bucket: 'test-bucket' }));

beforeAll(async () => {
  owners = await Promise.all([bringUp('ada', host.url), bringUp('bob', host.urlWithoutForwarding)]);
});
afterAll(() => Promise.all(owners.map((own) => own.remove())));

it("fills each owner's bucket, which the other's keys do not open", async () => {
  for (const { env } of owners)
    await eventually(async () => expect((await listing(env)).Contents[0].Size).toBe(65_536));
  await expect(listing(owners[0].env, owners[1].env)).rejects.toMatchObject({
    $metadata: { httpStatusCode: 403 },
  });
});

it("answers on each owner's queue manager", async () => {
  for (const { name, env } of owners) {
    const login = { user: env.STUB_MQ_USER, password: env.STUB_MQ_PASSWORD };
    const send = await (await amqpClient({ amqpUrl: env.STUB_MQ_AMQP_URL, ...login })).sender('DEV.QUEUE.1');
    await send({ correlation_id: name, body: '<request><responseOn>DEV.QUEUE.2</responseOn></request>' });
    const rest = restClient({
      restUrl: env.STUB_MQ_REST_URL,
      queueManager: env.STUB_MQ_QUEUE_MANAGER,
      ...login,
    });
    expect((await rest.get('DEV.QUEUE.2', 'wait=30000')).body).toBe(
      `<response><messageId>${name}</messageId></response>`,
    );
  }
});

it('takes a live change, gives metrics, and reports while it runs, as it stops and afterwards', async () => {
  const [ada] = owners;
  await ada.json('set', 's3-stream', 'kbSize=1', 'perMinute=300');
  await eventually(async () =>
    expect((await listing(ada.env)).Contents.map(({ Size }) => Size)).toContain(1024),
  );
  expect((await ada.run('metrics')).stdout).toMatch(/^stubctl_up\{.*"s3-stream".*\} 1$/m);
  const doneBy = ({ stubs }) => stubs.find(({ name }) => name === 's3-stream').counts.done;
  const running = doneBy(await ada.json('report'));
  expect(running).toBeGreaterThan(0);
  expect((await ada.run('down')).stdout).toContain('The last report is in');
  expect(doneBy(await ada.json('report'))).toBeGreaterThanOrEqual(running);
});

it("reports what someone else's server has used", async () => {
  const other = project();
  const runtime = await runtimeAt(host.url);
  const site = runtime.site(other.name);
  const launch = scripted('db', FOR_EVER, { resources: { cpus: 0.5, memory: 1 << 28 } });
  const db = { kind: 'service', instance: 'one', roles: ['server'], dependsOn: [], ports: {}, endpoints: {} };
  await site.prepare(groundwork(launch.program));
  await site.create(launch);
  await site.start(launch);
  await site.save(recordOf(other.name, { stubs: { db } }));
  await runtime.close();
  const [{ server }] = (await other.json('report')).stubs;
  expect(server.memoryLimitBytes).toBe(1 << 28);
  expect(server.cpuSeconds).toBeGreaterThan(0);
  await other.remove();
});
