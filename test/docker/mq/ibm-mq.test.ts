import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { beforeAll, expect, test } from 'vitest';
import { restClient } from '../../stubs/mq/clients.js';
import { dedent } from '../../support/folder.js';
import { eventually } from '../../support/stubs.js';
import { host } from '../support/host.js';
import { project } from '../support/project.js';

const image = 'test/ibm-mq';
const manifest = (settings) => ({
  stubs: { mq: { kind: 'mq', image, queueManager: 'QM2', queues: ['orders.in'], ...settings } },
});

beforeAll(async () => {
  const dockerfile = `
    FROM test/node
    COPY root /
    USER 1001
    ENTRYPOINT ["node", "/image.cjs"]`;
  await host.buildImage(image, dedent(dockerfile), {
    files: {
      'root/etc/mqm/20-dev-tls.mqsc': '',
      'root/usr/local/bin/chkmqready': "#!/usr/local/bin/node\nrequire('fs').statSync('/mnt/mqm/ready');\n",
    },
    copies: { 'root/image.cjs': join(import.meta.dirname, 'image.cjs') },
  });
});

test('nothing starts until the licence is accepted', async () => {
  const mine = project(manifest());
  const { code, stderr } = await mine.run('up');
  expect([code, stderr]).toEqual([2, expect.stringContaining('--accept-license')]);
  expect(await host.traces(mine.name)).toEqual([]);
});

test("IBM's image gets its queues, authority, passwords and a certificate that clients can trust", async () => {
  const mine = project(manifest());
  await mine.json('up', '--accept-license');
  const env = await mine.variables();
  expect(env).toMatchObject({ STUB_MQ_CHANNEL: 'DEV.APP.SVRCONN', STUB_MQ_USER: 'app' });
  expect(env).not.toHaveProperty('STUB_MQ_AMQP_URL');

  const [address, port] = env.STUB_MQ_CONNECTION_NAME.split(/[()]/);
  expect(await text(connect(port, address))).toBe('listener');
  const fields = {
    restUrl: env.STUB_MQ_REST_URL,
    user: 'app',
    password: env.STUB_MQ_PASSWORD,
    queueManager: 'QM2',
  };
  const rest = restClient(fields, { ca: readFileSync(env.STUB_MQ_CA_FILE) });
  expect((await rest.put('orders.in', 'one')).status).toBe(201);
  await eventually(async () =>
    expect((await mine.status('mq')).stats.queues['orders.in']).toEqual({
      depth: 1,
      put: 'unknown',
      got: 'unknown',
    }),
  );
  expect(JSON.stringify(await host.inspect((await mine.status('mq')).container))).not.toContain(
    fields.password,
  );

  await mine.remove();
  expect(await host.traces(mine.name)).toEqual([]);
});

test("a start that the image refuses shows the image's own words, and is undone", async () => {
  const mine = project(manifest({ acceptLicense: true, mqsc: 'more.mqsc' }), {
    files: { 'more.mqsc': 'DEFINE NONSENSE' },
  });
  const { code, stderr } = await mine.run('up');
  expect([code, stderr]).toEqual([1, expect.stringContaining('Syntax error in: DEFINE NONSENSE')]);
  expect(await host.traces(mine.name)).toEqual([]);
});
