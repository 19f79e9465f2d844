import { once } from 'node:events';
import { createServer } from 'node:http';
import rhea from 'rhea';
import { beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { freePort } from '../../../bench/support/processes.js';
import { writeValues } from '../../../src/stubs/mq/wire/amqp-sections.js';
import { eventually, startStubs } from '../../support/stubs.js';
import { amqpClient, restClient } from './clients.js';

const PERSISTENT = { 'ibm-mq-md-persistence': 'persistent' };
let stubs;

beforeAll(async () => {
  stubs = await startStubs({
    stubs: {
      open: { kind: 'mq', queues: ['Q', 'TX'], allowAnonymous: true },
      secure: { kind: 'mq', queues: ['Q'], tls: { mutual: true } },
    },
  });
});

test('persistent messages survive kill -9, with their order, ids and attempts', async () => {
  const rest = restClient(stubs.fields('open'));
  await rest.put('Q', 'taken', PERSISTENT);
  await rest.get('Q');
  const { headers } = await rest.put('Q', 'held', PERSISTENT);
  await rest.put('Q', 'not persistent');
  const client = await amqpClient(stubs.fields('open'));
  const holder = await client.receiver(
    { address: 'Q', filter: rhea.filter.selector("JMSDeliveryMode = 'PERSISTENT'") },
    { autoaccept: false },
  );
  (await holder.take())[0].delivery.modified({ delivery_failed: true });
  await holder.take();
  await (await client.sender('Q'))({ body: 'urgent', durable: true, priority: 9 });

  await stubs.crash('open');
  await rest.put('Q', 'later', PERSISTENT);
  expect((await stubs.control('open', '/messages?queue=Q')).messages).toMatchObject([
    { body: 'urgent' },
    { body: 'held', backoutCount: 1, messageId: headers['ibm-mq-md-messageid'] },
    { body: 'later' },
  ]);
});

test('allowAnonymous lets in a client with no credentials, and still checks one that has some', async () => {
  const fields = { ...stubs.fields('open'), user: undefined, password: undefined };
  expect(await (await (await amqpClient(fields)).sender('TX'))({ body: 'anonymous' })).toBe('accepted');
  const rest = restClient(fields);
  const get = (auth) => rest.call('DELETE', `${rest.path('TX')}/message`, { auth });
  expect([(await get('app:wrong')).status, (await get(null)).body]).toEqual([401, 'anonymous']);
});

describe('a transacted receive', () => {
  const { types } = rhea;
  // rhea complains of each value that it does not know.
  beforeAll(() => {
    for (const level of ['warn', 'error']) vi.spyOn(console, level).mockReturnValue();
    return () => vi.restoreAllMocks();
  });
  const CODE = { coordinator: 0x30, declare: 0x31, discharge: 0x32, state: 0x34, value: 0x77 };

  /** rhea has no transactions, so this writes their values itself. Qpid JMS and Proton are in test/interop. */
  async function takeInTransaction(body) {
    const rest = restClient(stubs.fields('open'));
    await rest.put('TX', body);
    const client = await amqpClient(stubs.fields('open'));
    const coordinator = client.connection.open_sender();
    coordinator.local.attach.target = types.wrap_described([], CODE.coordinator);
    await once(coordinator, 'sendable');
    async function control(code, fields) {
      const command = writeValues([types.wrap_described(fields, code)]);
      coordinator.send(Buffer.concat([Buffer.from([0x00, 0x53, CODE.value]), command]), undefined, 0);
      return (await once(coordinator, 'settled'))[0].delivery.remote_state;
    }
    const [id] = (await control(CODE.declare, [])).value;
    const { link, take } = await client.receiver('TX', { autoaccept: false, credit_window: 0 });
    link.add_credit(1);
    const [{ delivery }] = await take();
    delivery.update(true, types.wrap_described([id, rhea.message.accepted().described()], CODE.state));
    await client.sender('TX');
    return { rest, client, discharge: (fail) => control(CODE.discharge, [id, fail]) };
  }

  test('takes effect at the commit, which can happen once', async () => {
    const { discharge } = await takeInTransaction('committed');
    const depth = async () => (await stubs.status('open')).stats.queues.TX.depth;
    expect(await depth()).toBe(1);
    await discharge(false);
    expect(await depth()).toBe(0);
    expect((await discharge(false)).error.condition).toBe('amqp:transaction:unknown-id');
  });

  test.each([
    ['a rollback', ({ discharge }) => discharge(true)],
    ['a lost connection', ({ client }) => client.connection.socket.destroy()],
  ])('is undone by %s', async (name, end) => {
    const transaction = await takeInTransaction(name);
    await end(transaction);
    expect((await transaction.rest.get('TX', 'wait=20000')).body).toBe(name);
  });
});

describe('mutual TLS', () => {
  test('a client with a certificate uses both protocols', async () => {
    const [fields, tls] = [stubs.fields('secure'), stubs.tls('secure')];
    expect([fields.amqpUrl, fields.restUrl].map((url) => new URL(url).protocol)).toEqual([
      'amqps:',
      'https:',
    ]);
    await (await (await amqpClient(fields, tls)).sender('Q'))({ body: 'secret' });
    expect(await restClient(fields, tls).drain('Q')).toEqual(['secret']);
  });

  test('a client without one is refused, and status says why', async () => {
    const [fields, { ca }] = [stubs.fields('secure'), stubs.tls('secure')];
    await expect(amqpClient(fields, { ca })).rejects.toThrow();
    await expect(restClient(fields, { ca }).get('Q')).rejects.toThrow();
    await eventually(async () =>
      expect((await stubs.status('secure')).stats.lastError).toMatch(
        /^A TLS handshake on the rest port failed: .*CERTIFICATE/,
      ),
    );
  });
});

describe('the external engine', () => {
  function startExternal(settings) {
    const { ca, cert, key } = stubs.tls('secure');
    const tls = { ca: 'ca.pem', cert: 'cert.pem', key: 'key.pem' };
    const mq = {
      kind: 'mq',
      engine: 'external',
      queues: ['Q', 'ALIAS'],
      tls,
      ...stubs.fields('secure'),
      ...settings,
    };
    return startStubs({ stubs: { mq } }, { files: { 'ca.pem': ca, 'cert.pem': cert, 'key.pem': key } });
  }

  test('shows the depths and messages of a queue manager that exists, and changes nothing', async () => {
    const rest = restClient(stubs.fields('secure'), stubs.tls('secure'));
    await rest.put('Q', 'waiting');
    const external = await startExternal({ restUrl: `${new URL(stubs.fields('secure').restUrl).origin}/` });
    expect(external.fields('mq')).toEqual(stubs.fields('secure'));
    await eventually(async () =>
      expect((await external.status('mq')).stats.queues).toMatchObject({
        Q: { depth: 1 },
        ALIAS: { depth: 'unknown', put: 'unknown', got: 'unknown' },
      }),
    );
    expect((await external.control('mq', '/messages?queue=Q')).messages).toMatchObject([{ body: 'waiting' }]);
    await external.down();
    expect(await rest.drain('Q')).toEqual(['waiting']);
  });

  test('shows the other messages where one is refused for not being text', async () => {
    const [bytes, text] = ['1', '2'].map((digit) => `ID:${digit.repeat(48)}`);
    const listed = { MIXED: [bytes, text], BYTES: [bytes] };
    const ibm = createServer(({ url }, response) => {
      const { pathname, searchParams } = new URL(url, 'http://127.0.0.1');
      const ids = listed[/(\w+)\/messagelist$/.exec(pathname)?.[1]] ?? [];
      if (searchParams.get('messageId') === bytes) response.writeHead(500).end('Wrong format.');
      else if (searchParams.get('messageId') === text) response.end('readable');
      else response.end(JSON.stringify({ messages: ids.map((messageId) => ({ messageId })) }));
    });
    onTestFinished(() => void ibm.close());
    await once(ibm.listen(0, '127.0.0.1'), 'listening');
    const external = await startExternal({ restUrl: `http://127.0.0.1:${ibm.address().port}` });
    const browse = (queue) => external.control('mq', `/messages?queue=${queue}`);
    expect((await browse('MIXED')).messages).toMatchObject([{ body: 'readable' }]);
    await expect(browse('BYTES')).rejects.toThrow(
      /Cannot show the messages on BYTES\. REST carries text alone\. .* status 500\. Wrong format\./,
    );
    await external.down();
  });

  test('does not start where REST is answered by something else', async () => {
    const other = createServer((_, response) => response.end('<html>Sign in</html>'));
    onTestFinished(() => void other.close());
    await once(other.listen(0, '127.0.0.1'), 'listening');
    await expect(startExternal({ restUrl: `http://127.0.0.1:${other.address().port}` })).rejects.toThrow(
      '/ibmmq/rest did not answer with JSON. Check that "restUrl" names the REST API of a queue manager.',
    );
  });

  test.each([{ queues: ['Q'] }, { queues: [] }])(
    'does not start with a wrong password and %j',
    async ({ queues }) => {
      await expect(startExternal({ adminPassword: 'wrong', queues })).rejects.toThrow(
        'status 401. Check the user and the password.',
      );
    },
  );

  test('does not start with a certificate that it cannot trust', async () => {
    await expect(startExternal({ tls: { cert: 'cert.pem', key: 'key.pem' } })).rejects.toThrow(
      'Give the authority of its certificate as "tls.ca".',
    );
  });

  test('does not start where nothing listens', async () => {
    const connectionName = `127.0.0.1(${await freePort()})`;
    await expect(startExternal({ connectionName, channel: 'APP' })).rejects.toThrow(
      /Cannot reach 127.0.0.1\(\d+\): .*ECONNREFUSED.* Check "connectionName"/,
    );
  });
});
