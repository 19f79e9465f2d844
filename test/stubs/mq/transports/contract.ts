// What every transport must do, by itself and under a responder. Each is held to it against all that it can reach here.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { openTransport } from '../../../../src/stubs/mq/transports/open.js';
import { idFromBytes, idFromText } from '../../../../src/stubs/mq/wire/ids.js';
import { folderWith } from '../../../support/folder.js';
import { manifestText } from '../../../support/manifest.js';
import { eventually, startStubs } from '../../../support/stubs.js';
import { relayTo } from './relay.js';

export const QUEUES = ['PLAIN', 'PICK', 'HELD', 'CUT', 'STOPPED', 'REQUESTS', 'REPLIES', 'DEAD'];

const ADDRESS = { amqp: 'amqpUrl', rest: 'restUrl', mqi: 'connectionName' };
const RULES = [
  { match: { body: 'slow' }, reply: { body: 'late', delay: '1h' } },
  { match: { body: 'twice' }, reply: [{ body: 'result', delay: '1h' }, { body: 'receipt' }] },
  {
    match: { body: { matcher: 'ShouldStartWith', value: 'busy' } },
    reply: { template: '{{ .Message.Body }}', delay: '1500ms' },
  },
  {
    match: { properties: { kind: 'order' } },
    reply: { template: 'Re: {{ .Message.Body }}', properties: { count: '{{ .Message.Properties.count }}' } },
  },
];

export const quiet = {
  log: { info: () => undefined, warn: () => undefined },
  file: (name) => join(process.env.TEST_SCRATCH, name),
};

const text = (body, more = {}) => ({ body, properties: {}, ...more });

/** `prepare` gives `{ mq }`, the keys of the mq stub, and may add `project(folder)`, which installs packages beside the manifest. */
export function honoursTheContract(transport, prepare) {
  const transactional = transport !== 'rest';
  let stubs;
  let client;
  let settings;

  const open = (fields = {}) =>
    openTransport({ fields: { ...stubs.fields('mq'), ...fields } }, quiet, settings);
  const get = (queue, wanted) => client.get(queue, { waitMs: 30_000, ...wanted });
  const stats = async () => (await stubs.status('responder')).stats;
  const ask = (body, more) => client.put({ queue: 'REQUESTS' }, text(body, { replyTo: 'REPLIES', ...more }));

  async function consumer(queue, { concurrency = 100, fields } = {}) {
    const own = await open(fields);
    const deliveries = [];
    onTestFinished(() => own.close());
    await own.consume({ queue, concurrency, receive: (delivery) => deliveries.push(delivery) });
    const until = (count) => eventually(() => expect(deliveries).toHaveLength(count));
    return { own, deliveries, until };
  }

  beforeAll(async () => {
    const { mq, project } = await prepare();
    const responder = {
      kind: 'mq-responder',
      from: 'mq',
      queue: 'REQUESTS',
      transport,
      deadLetterQueue: 'DEAD',
      rules: RULES,
    };
    const manifest = { version: 1, stubs: { mq: { kind: 'mq', queues: QUEUES, ...mq }, responder } };
    const folder = folderWith({ 'stubs.yml': manifestText(manifest) });
    project?.(folder);
    stubs = await startStubs(manifest, { folder });
    settings = { name: transport, mqi: { packageFolder: folder } };
    client = await open();
  });

  afterAll(async () => {
    await client?.close();
    await stubs?.down();
  });

  it('carries text, typed properties and the descriptor', async () => {
    const properties = { name: 'Zoë <&> "x"', count: 7, big: 2 ** 40, ratio: 0.5, urgent: true };
    const descriptor = {
      replyTo: 'REPLIES',
      persistent: true,
      priority: 7,
      correlationId: idFromText('order-1'),
    };
    const expiresAt = Date.now() + 600_000;
    await client.put({ queue: 'PLAIN' }, text('Grüße 😀\r\n', { properties, expiresAt, ...descriptor }));
    const got = await get('PLAIN');
    expect(got).toMatchObject({ body: 'Grüße 😀\r\n', properties, ...descriptor });
    expect(Math.abs(got.expiresAt - expiresAt)).toBeLessThan(60_000);
  });

  it('carries an empty body and a large one', async () => {
    for (const body of ['', 'x'.repeat(300_000)]) {
      await client.put({ queue: 'PLAIN' }, text(body));
      expect((await get('PLAIN')).body).toBe(body);
    }
  });

  it('carries more properties than fit the usual limit on HTTP headers', async () => {
    const properties = { note: 'x'.repeat(20_000) };
    await client.put({ queue: 'PLAIN' }, text('', { properties }));
    expect(await get('PLAIN')).toMatchObject({ properties });
  });

  it('gives nothing when no message comes in time', async () => {
    expect(await get('PLAIN', { waitMs: 20 })).toBeUndefined();
  });

  it('gets by correlation id, as text or as bytes', async () => {
    const ids = [idFromText('first'), idFromText("it's"), idFromBytes(Buffer.alloc(24, 0xc1))];
    for (const id of ids) await client.put({ queue: 'PICK' }, text(id.hex, { correlationId: id }));
    for (const id of ids.toReversed()) expect((await get('PICK', { correlationId: id })).body).toBe(id.hex);
  });

  it('refuses an unknown queue with reason 2085, and goes on', async () => {
    const refusal = { reason: 2085, message: expect.stringContaining('NOWHERE') };
    await expect(client.put({ queue: 'NOWHERE' }, text('x'))).rejects.toMatchObject(refusal);
    await expect(client.get('NOWHERE')).rejects.toMatchObject(refusal);
    await expect(consumer('NOWHERE')).rejects.toMatchObject(refusal);
    await client.put({ queue: 'PLAIN' }, text('after'));
    expect((await get('PLAIN')).body).toBe('after');
  });

  it('refuses a wrong password, and does not show it', async () => {
    const attempt = open({ password: 'not-the-one' }).then((own) => own.get('PLAIN'));
    await expect(attempt).rejects.toThrow(/2035|authenticate/);
    await expect(attempt).rejects.not.toThrow(/not-the-one/);
  });

  it('holds no more deliveries than it may', async () => {
    for (const body of ['a', 'b', 'c']) await client.put({ queue: 'HELD' }, text(body));
    const { deliveries, until } = await consumer('HELD', { concurrency: 2 });
    await until(2);
    await sleep(150);
    expect(deliveries).toHaveLength(2);
    await deliveries[1].commit();
    await until(3);
    expect(deliveries.map(({ message }) => message.body).sort()).toEqual(['a', 'b', 'c']);
  });

  it('delivers nothing after it stops consuming', async () => {
    const { own, deliveries } = await consumer('STOPPED');
    await own.stopConsuming();
    await client.put({ queue: 'STOPPED' }, text('left'));
    await own.close();
    expect((await get('STOPPED')).body).toBe('left');
    expect(deliveries).toEqual([]);
  });

  it(`reconnects${transactional ? ', and is given again only what it had not committed' : ''}`, async () => {
    const relay = await relayTo(stubs.fields('mq')[ADDRESS[transport]]);
    const { own, deliveries, until } = await consumer('CUT', {
      fields: { [ADDRESS[transport]]: relay.endpoint },
    });
    for (const body of ['open', 'committed']) await client.put({ queue: 'CUT' }, text(body));
    await until(2);
    await deliveries
      .splice(0)
      .find(({ message }) => message.body === 'committed')
      .commit();
    await own.get('PLAIN');
    relay.cut();
    await eventually(() => expect(own.outage).toBeDefined());
    await expect(own.put({ queue: 'CUT' }, text('x'))).rejects.toMatchObject({ reason: 2009 });
    await relay.mend();
    await eventually(() => expect(own).toMatchObject({ reconnects: 1, outage: undefined }));
    await client.put({ queue: 'CUT' }, text('new'));
    await until(transactional ? 2 : 1);
    expect(deliveries.map(({ message }) => message.body)).toEqual(transactional ? ['open', 'new'] : ['new']);
  });

  it('answers by a rule, with the correlation id', async () => {
    const correlationId = idFromText('ask-1');
    await ask('tea', {
      correlationId,
      properties: { kind: 'order', count: 3 },
      priority: 6,
      persistent: true,
    });
    expect(await get('REPLIES')).toMatchObject({
      body: 'Re: tea',
      correlationId,
      properties: { count: '3' },
      priority: 6,
      persistent: true,
    });
  });

  it('dead-letters what no rule matches, with the reason', async () => {
    await ask('what?', { properties: { kept: 'yes' } });
    const properties = {
      kept: 'yes',
      DeadLetterReason: 65_536,
      DeadLetterSource: 'REQUESTS',
      DeadLetterText: 'No rule matches it. (65536)',
    };
    expect(await get('DEAD')).toMatchObject({ body: 'what?', replyTo: 'REPLIES', properties });
    await eventually(async () => expect(await stats()).toMatchObject({ unmatched: 1, deadLettered: 1 }));
  });

  it('counts a reply queue that is gone, and goes on', async () => {
    await ask('tea', { properties: { kind: 'order' }, replyTo: 'AMQ.GONE' });
    await eventually(async () =>
      expect(await stats()).toMatchObject({ undeliverable: 1, deadLettered: 1, inFlight: 0 }),
    );
  });

  if (transactional)
    it('loses no request when it is killed in mid-flight', async () => {
      const bodies = Array.from({ length: 20 }, (_, index) => `busy ${index}`);
      const { received } = await stats();
      await Promise.all(bodies.map((body) => ask(body)));
      await eventually(async () => expect((await stats()).received).toBeGreaterThan(received));
      await stubs.crash('responder');
      const answered = new Set();
      while (answered.size < bodies.length) answered.add((await get('REPLIES')).body);
      expect([...answered].sort()).toEqual(bodies.sort());
      await eventually(async () => expect((await stats()).inFlight).toBe(0));
      while (await client.get('REPLIES'));
    });

  it('answers past a delayed reply, and sends that one when it is stopped', async () => {
    await ask('slow');
    await ask('twice');
    expect((await get('REPLIES')).body).toBe('receipt');
    await eventually(async () => expect((await stats()).inFlight).toBe(2));
    await stubs.stop('responder');
    expect([(await get('REPLIES')).body, (await get('REPLIES')).body].sort()).toEqual(['late', 'result']);
    expect(await client.get('REQUESTS')).toBeUndefined();
  });
}
