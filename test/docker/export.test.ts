// An exported project, run by a real Compose.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { ListObjectsV2Command } from '@aws-sdk/client-s3';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { need } from '../../scripts/need.js';
import { createS3Client } from '../../src/stubs/s3/client.js';
import { PASSWORD } from '../export/support.js';
import { restClient } from '../stubs/mq/clients.js';
import { launch } from '../support/cli.js';
import { eventually } from '../support/stubs.js';
import { host } from './support/host.js';
import { project } from './support/project.js';
import { textAt } from './support/web.js';

/** Answers with all that it was given, and with what another stub said to it as it started. */
const APP = `
const { env, argv } = process;
fetch(env.STUB_PEOPLE_URL).then((response) => response.text()).then((people) => {
  require('fs').writeFileSync(env.STUBCTL_DATA + '/written', '');
  const answer = JSON.stringify({ people, argument: argv[2], variable: env.PASSWORD, uid: process.getuid() });
  require('http').createServer((request, response) => response.end(answer)).listen(8080);
});`;

const stubs = {
  storage: { kind: 's3', engine: 'embedded', buckets: ['inbox'] },
  feed: { kind: 's3-stream', to: 'storage', kbSize: 64, count: 1 },
  mq: { kind: 'mq', engine: 'embedded' },
  responder: {
    kind: 'mq-responder',
    from: 'mq',
    queue: 'DEV.QUEUE.1',
    rules: [{ reply: { to: 'DEV.QUEUE.2', body: 'OK' } }],
  },
  people: {
    kind: 'http',
    replicas: 2,
    resources: { memory: '256MB' },
    mocks: [{ response: { file: 'people.txt' } }],
  },
  app: {
    kind: 'service',
    build: 'app',
    args: ['node', '/srv/app.js', '${PASSWORD}'],
    env: { PASSWORD: '${PASSWORD}' },
    files: { '/srv/app.js': 'app.js' },
    dependsOn: 'people',
    waitOn: { http: 'people/' },
    port: 'auto',
    containerPort: 8080,
  },
};
const files = { 'people.txt': 'Ada', 'app.js': APP, 'app/Dockerfile': 'FROM test/node\nUSER 4321\n' };
const demo = project({ stubs }, { files, env: { PASSWORD } });
const folder = join(demo.cwd, 'stubs-compose');
const program = join(need('compose'), 'env/bin/docker-compose');
let env;

async function compose(...args) {
  const options = { cwd: folder, env: { DOCKER_HOST: host.socket, DOCKER_BUILDKIT: '0' } };
  const { code, stdout, stderr } = await launch(program, args, options).result;
  if (code !== 0) throw new Error(`Compose exited with ${code}:\n${stderr}${stdout}`);
  return stdout.trim();
}

beforeAll(async () => {
  await demo.json('export', 'compose', '--address', host.address);
  env = await demo.json('env', '--export', folder);
  // As on a real host, the files belong to a user who is neither root nor any container's.
  execFileSync('chown', ['-R', '1234', folder]);
  await compose('up', '--detach', '--wait');
});
afterAll(() => compose('down', '--volumes', '--timeout', '1'));

it('fills the bucket and answers on the queue, with the credentials that env gives', async () => {
  const {
    STUB_STORAGE_URL: url,
    STUB_STORAGE_ACCESS_KEY: accessKey,
    STUB_STORAGE_SECRET_KEY: secretKey,
  } = env;
  const s3 = createS3Client({ fields: { url, accessKey, secretKey, region: env.STUB_STORAGE_REGION } });
  const list = () => s3.send(new ListObjectsV2Command({ Bucket: 'inbox' }));
  await eventually(async () => expect((await list()).Contents[0].Size).toBe(65_536), 60_000);

  const { STUB_MQ_REST_URL: restUrl, STUB_MQ_USER: user, STUB_MQ_PASSWORD: password } = env;
  const mq = restClient({ restUrl, user, password, queueManager: 'QM1' });
  await mq.put('DEV.QUEUE.1', 'Hello');
  expect((await mq.get('DEV.QUEUE.2', 'wait=60000')).body).toBe('OK');
});

it("starts a service after what it waits on, with its files and its user's text unchanged", async () => {
  const answer = { people: 'Ada', argument: PASSWORD, variable: PASSWORD, uid: 4321 };
  await eventually(async () => expect(JSON.parse(await textAt(env.STUB_APP_URL))).toEqual(answer), 60_000);
});

it('runs each replica healthy and limited, with no secret in its description', async () => {
  const replica = await host.inspect(await compose('ps', '--quiet', 'people.1'));
  expect(replica).toMatchObject({
    State: { Health: { Status: 'healthy' } },
    Config: { User: '1000:1000' },
    HostConfig: { Memory: 256 * 1024 ** 2, CapDrop: ['ALL'] },
  });
  expect(JSON.stringify(replica)).not.toContain(env.STUB_PEOPLE_ADMIN_TOKEN);
});
