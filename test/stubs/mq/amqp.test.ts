import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { connect } from 'node:net';
import fc from 'fast-check';
import rhea from 'rhea';
import { beforeAll, describe, expect, test } from 'vitest';
import { eventually, startStubs } from '../../support/stubs.js';
import { amqpClient, restClient } from './clients.js';

const spare = Array.from({ length: 30 }, (_, index) => `Q.${index}`);
const MANUAL = { autoaccept: false };
let stubs;
let fields;
let rest;

beforeAll(async () => {
  const small = { name: 'SMALL', maxDepth: 2, maxMessageSize: 10 };
  stubs = await startStubs({ stubs: { mq: { kind: 'mq', queues: [...spare, small] } } });
  fields = stubs.fields('mq');
  rest = restClient(fields);
});

const countersOf = async (queue) =>
  (await stubs.control('mq', '/queues')).queues.find(({ name }) => name === queue);

/** A queue that no other test uses, holding these messages. */
async function queueWith(...messages) {
  const queue = spare.pop();
  const client = await amqpClient(fields);
  const send = await client.sender(queue);
  for (const message of messages) await send(typeof message === 'string' ? { body: message } : message);
  return { queue, client, send };
}

describe('delivery', () => {
  test('goes by priority, then by arrival, and is counted', async () => {
    const { queue, client } = await queueWith('a', { body: 'low', priority: 0 }, 'b', {
      body: 'high',
      priority: 9,
    });
    expect(await (await client.receiver(queue)).bodies(4)).toEqual(['high', 'a', 'b', 'low']);
    await eventually(async () =>
      expect((await stubs.status('mq')).stats.queues[queue]).toEqual({ depth: 0, put: 4, got: 4 }),
    );
  });

  test('leaves a message as it was sent, in however many frames', async () => {
    const large = randomBytes(3_000_000);
    const sent = { body: { list: [1, 'two'] }, correlation_id: 7, message_annotations: { 'x-opt-a': 'b' } };
    const { queue } = await queueWith(sent, { body: large });
    // More frames than this client's window of 2,048.
    const narrow = await amqpClient(fields, { max_frame_size: 1024 });
    const [first, second] = await (await narrow.receiver(queue)).take(2);
    expect(first.message).toMatchObject(sent);
    expect(second.message.body.equals(large)).toBe(true);
  });

  test('is shared between consumers in turn', async () => {
    const { queue, client, send } = await queueWith();
    const [one, other] = [await client.receiver(queue), await client.receiver(queue)];
    for (const body of ['1', '2', '3', '4']) await send({ body });
    expect([await one.bodies(2), await other.bodies(2)]).toEqual([
      ['1', '3'],
      ['2', '4'],
    ]);
  });

  test('keeps to the credit, and a drain ends once the queue is empty', async () => {
    const { queue, client } = await queueWith('a', 'b', 'c');
    const { link, bodies } = await client.receiver(queue, { credit_window: 0 });
    link.add_credit(1);
    expect(await bodies(1)).toEqual(['a']);
    expect((await rest.get(queue)).body).toBe('b');
    link.add_credit(5);
    link.drain_credit();
    await once(link, 'receiver_drained');
    expect(await bodies(1)).toEqual(['c']);
  });

  test('goes on past the first credit and the first window', async () => {
    const { queue, client, send } = await queueWith();
    const sent = Array.from({ length: 3000 }, (_, index) => String(index));
    for (let at = 0; at < sent.length; at += 500)
      await Promise.all(sent.slice(at, at + 500).map((body) => send({ body })));
    expect(await (await client.receiver(queue, { credit_window: 5000 })).bodies(sent.length)).toEqual(sent);
  });

  test('drops a message that has expired', async () => {
    const { queue, client } = await queueWith({ body: 'stale', ttl: 1 }, { body: 'fresh', ttl: 600_000 });
    await eventually(async () => expect(await countersOf(queue)).toMatchObject({ depth: 1, expired: 1 }));
    expect(await (await client.receiver(queue)).bodies(1)).toEqual(['fresh']);
  });

  test('needs no acknowledgement where the client asks for that', async () => {
    const { queue, client } = await queueWith('a');
    await (await client.receiver(queue, { snd_settle_mode: 1, ...MANUAL })).take();
    expect(await countersOf(queue)).toMatchObject({ depth: 0, got: 1 });
  });

  test('a browser sees messages and leaves them', async () => {
    const { queue, client, send } = await queueWith('a');
    const browser = await client.receiver({ address: queue, distribution_mode: 'copy' });
    await send({ body: 'b' });
    expect(await browser.bodies(2)).toEqual(['a', 'b']);
    expect(await rest.drain(queue)).toEqual(['a', 'b']);
  });

  test('a selector takes its own messages alone', async () => {
    const { queue, client, send } = await queueWith(
      { body: 'other', correlation_id: 'x' },
      { body: 'early', correlation_id: 'y' },
    );
    const mine = await client.receiver({
      address: queue,
      filter: rhea.filter.selector("JMSCorrelationID = 'y'"),
    });
    await send({ body: 'none' });
    await send({ body: 'late', correlation_id: 'y' });
    expect(await mine.bodies(2)).toEqual(['early', 'late']);
    expect(await rest.drain(queue)).toEqual(['other', 'none']);
  });
});

describe('outcomes', () => {
  test('only a failed attempt raises the delivery count', async () => {
    const { queue, client } = await queueWith('a');
    const { take } = await client.receiver(queue, MANUAL);
    (await take())[0].delivery.release();
    const [second] = await take();
    expect(second.message.delivery_count ?? 0).toBe(0);
    second.delivery.modified({ delivery_failed: true });
    expect((await take())[0].message).toMatchObject({ body: 'a', delivery_count: 1 });
  });

  test('what a lost connection held comes back in its place', async () => {
    const { queue, client, send } = await queueWith('a', 'b', 'c');
    const lost = await amqpClient(fields);
    const holder = await lost.receiver(queue, { credit_window: 0, ...MANUAL });
    holder.link.add_credit(2);
    await holder.take(2);
    await send({ body: 'd' });
    lost.connection.socket.destroy();
    await eventually(async () =>
      expect((await stubs.control('mq', `/messages?queue=${queue}`)).messages).toHaveLength(4),
    );
    const again = await (await client.receiver(queue)).take(4);
    expect(again.map(({ message }) => `${message.body}${message.delivery_count ?? 0}`)).toEqual([
      'a1',
      'b1',
      'c0',
      'd0',
    ]);
  });

  test('a rejected message goes to the dead-letter queue', async () => {
    const { queue, client } = await queueWith('poison');
    (await (await client.receiver(queue, MANUAL)).take())[0].delivery.reject({
      condition: 'amqp:decode-error',
    });
    expect((await rest.get('DEV.DEAD.LETTER.QUEUE', 'wait=20000')).body).toBe('poison');
    expect(await countersOf(queue)).toMatchObject({ depth: 0 });
  });
});

describe('addresses', () => {
  test('a temporary queue takes replies, and ends with its link', async () => {
    const client = await amqpClient(fields);
    const replies = await client.receiver({ dynamic: true });
    const to = replies.link.source.address;
    const relay = await client.sender(undefined);
    expect(await relay({ to, body: 'reply' })).toBe('accepted');
    expect(await replies.bodies(1)).toEqual(['reply']);
    replies.link.close();
    await once(replies.link, 'receiver_close');
    expect(await relay({ to, body: 'late' })).toMatchObject({
      condition: 'amqp:not-found',
      description: `There is no queue "${to}". A temporary queue ends with its maker. (2085 MQRC_UNKNOWN_OBJECT_NAME)`,
    });
  });

  test("IBM's queue:// form names a queue", async () => {
    const { queue, client } = await queueWith('a');
    expect(await (await client.receiver(`queue:///${queue}?targetClient=1`)).bodies(1)).toEqual(['a']);
  });

  test.each([
    [{ address: 'small' }, 'amqp:not-found', 'There is no queue "small". Did you mean "SMALL"?'],
    [{ address: 'SMALL', capabilities: ['topic'] }, 'amqp:not-implemented', 'has queues, and no topics'],
    [{ address: 'SMALL', filter: rhea.filter.selector('a =') }, 'amqp:invalid-field', 'at character 4'],
  ])('%j is refused, and the connection lives on', async (source, condition, words) => {
    const { client, send } = await queueWith();
    await expect(client.receiver(source)).rejects.toMatchObject({
      condition,
      description: expect.stringContaining(words),
    });
    expect(await send({ body: 'still here' })).toBe('accepted');
  });
});

describe('across protocols', () => {
  test('a REST reply finds its way to the id that an AMQP request had', async () => {
    const id = 'ID:5c2d1f0a-77aa-4a53-9f55-0c1b6f0e2a11:1:1:1-1';
    const request = {
      body: 'grüß',
      message_id: id,
      reply_to: 'R',
      priority: 7,
      application_properties: { n: 5, s: 'é' },
    };
    const { queue, client } = await queueWith(request);
    const { body, headers } = await rest.get(queue);
    expect(body).toBe('grüß');
    expect(headers).toMatchObject({ 'ibm-mq-md-replyto': 'R', 'ibm-mq-md-priority': '7' });
    expect(Buffer.from(headers['ibm-mq-usr'], 'latin1').toString()).toBe('n;5;integer,s;"é";string');
    await rest.put(queue, 'reply', {
      'ibm-mq-md-correlationId': headers['ibm-mq-md-messageid'],
      'ibm-mq-usr': 'ok;true;boolean',
    });
    const [{ message }] = await (await client.receiver(queue)).take();
    expect(message).toMatchObject({
      body: 'reply',
      correlation_id: id,
      application_properties: { ok: true },
    });
  });

  test('an AMQP reply that echoes the id of a REST request is found by it', async () => {
    const { queue, client, send } = await queueWith();
    const id = (await rest.put(queue, 'request', {}, 2)).headers['ibm-mq-md-messageid'];
    const requests = await client.receiver(queue, { credit_window: 0 });
    requests.link.add_credit(1);
    const [{ message }] = await requests.take();
    await send({ body: rhea.message.data_section(Buffer.from('reply')), correlation_id: message.message_id });
    expect(await rest.get(queue, `correlationId=${id}`, 2)).toMatchObject({
      body: 'reply',
      headers: { 'ibm-mq-md-correlationid': id, 'content-type': 'application/octet-stream' },
    });
  });
});

describe('bad input', () => {
  test('a message past a limit is rejected with the reason', async () => {
    const send = await (await amqpClient(fields)).sender('SMALL');
    for (const size of [11, 2_000_000]) {
      expect((await send({ body: 'x'.repeat(size) })).description).toContain('2030 MQRC_MSG_TOO_BIG_FOR_Q');
    }
    expect([await send({ body: '1' }), await send({ body: '2' })]).toEqual(['accepted', 'accepted']);
    expect(await send({ body: '3' })).toMatchObject({
      condition: 'amqp:resource-limit-exceeded',
      description: 'SMALL is full at a depth of 2. Read it, or raise "maxDepth". (2053 MQRC_Q_FULL)',
    });
    expect((await stubs.status('mq')).stats.lastError).toContain('SMALL is full');
  });

  test('bytes that are no message are rejected', async () => {
    const { send } = await queueWith();
    expect(await send(Buffer.from('not amqp'), undefined, 0)).toMatchObject({
      condition: 'amqp:decode-error',
    });
  });

  test.each([{ password: 'wrong' }, { username: 'anonymous', password: undefined }, { username: undefined }])(
    'a client with %j is not let in',
    (credentials) => expect(amqpClient(fields, credentials)).rejects.toThrow(),
  );

  test.each([
    ['another protocol', Buffer.from('GET / HTTP/1.1\r\n\r\n')],
    ['a frame past the limit', Buffer.from('414d5150030100007fffffff02010000', 'hex')],
  ])('%s is hung up on', async (_, bytes) => {
    const socket = connect(new URL(fields.amqpUrl).port, '127.0.0.1').resume();
    socket.write(bytes);
    await eventually(() => expect(socket.closed).toBe(true));
  });

  test('frames with any fields harm no other client', async () => {
    const { queue, send } = await queueWith();
    const field = fc.oneof(fc.nat(2), fc.boolean(), fc.constantFrom(null, 'SMALL', [], 2 ** 32 - 1));
    const frames = fc.array(
      fc.tuple(fc.integer({ min: 0x11, max: 0x17 }), fc.array(field, { maxLength: 10 })),
      { minLength: 1 },
    );
    const property = fc.asyncProperty(frames, async (list) => {
      const client = await amqpClient(fields, { tcp_no_delay: true });
      await client.receiver({ dynamic: true });
      const { connection } = client;
      connection.socket.removeAllListeners('data').resume();
      for (const [code, values] of list) connection._write_frame(0, rhea.types.wrap_described(values, code));
      await new Promise((resolve) => connection.socket.once('close', resolve).end());
      expect(await send({ body: 'alive' })).toBe('accepted');
    });
    await fc.assert(property, { numRuns: 40 });
    expect(await countersOf(queue)).toMatchObject({ depth: 40 });
  });
});
