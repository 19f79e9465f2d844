// The responder as an application meets it: through rhea and plain HTTP, on the embedded engine.
import { readFileSync } from 'node:fs';
import rhea from 'rhea';
import { beforeAll, describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { UsageError } from '../../../../src/base/errors.js';
import { packageFile } from '../../../../src/base/package.js';
import { readTuning, setLive } from '../../../../src/environment/set.js';
import { eventually, startStubs } from '../../../support/stubs.js';
import { amqpClient, restClient } from '../clients.js';

const [REQUESTS, REPLIES, DEAD] = ['DEV.QUEUE.1', 'DEV.QUEUE.2', 'DEV.DEAD.LETTER.QUEUE'];
const NAMING = `<request><responseOn>${REPLIES}</responseOn></request>`;
const shipped = parse(readFileSync(packageFile('stubs.yml'), 'utf8')).stubs;

// With `not`, the worker has to load Ajv and its formats.
const ID = { type: 'string', format: 'uuid', not: { format: 'email' } };
const rules = [
  { match: { body: 'file' }, reply: { file: 'answer.txt' } },
  { match: { body: 'bytes' }, reply: [{ file: 'answer.bin', binary: true }, { base64: 'AP8=' }] },
  { match: { body: 'generate' }, reply: { generate: { example: { name: 'Ada', age: 36 }, count: 2 } } },
  {
    match: { body: 'options' },
    reply: { persistent: true, priority: 9, expiry: '1m', jmsType: 'Quote', properties: { n: 1, ok: true } },
  },
  { match: { body: 'seeded' }, reply: { generate: { jsonSchema: ID, seed: 1 } } },
  { match: { body: 'none' }, reply: 'none' },
  { match: { body: 'parked' }, reply: { body: 'never seen', delay: '1h', to: 'PARKED' } },
  { match: { body: 'tunable' }, reply: { body: 'tuned', delay: '1h' } },
  { match: { body: 'GRÜSSE' }, reply: { template: '[{{ .Message.Body }}]', ccsid: 500 } },
  { match: { body: 'dead' }, reply: { to: '{{ "NOWHERE" }}' } },
];

let stubs;
let rest;

const stats = async () => (await stubs.status('mq-responder')).stats;
const take = (queue = REPLIES) => rest.get(queue, 'wait=30000');
const ask = (body, headers) => rest.put(REQUESTS, body, { 'ibm-mq-md-replyTo': REPLIES, ...headers });

/** A client that takes its replies on a temporary queue. */
async function requester() {
  const client = await amqpClient(stubs.fields('mq'));
  const [send, replies] = [await client.sender(REQUESTS), await client.receiver({ dynamic: true })];
  const request = (body, more) => send({ body, reply_to: replies.link.source.address, ...more });
  async function call(body, more, count = 1) {
    await request(body, more);
    return (await replies.take(count)).map(({ message }) => message);
  }
  return { client, request, call, replies };
}

beforeAll(async () => {
  const responder = shipped['mq-responder'];
  const manifest = {
    mq: { ...shipped.mq, queues: [...shipped.mq.queues, 'PARKED', 'IDLE'] },
    'over-rest': {
      kind: 'mq-responder',
      from: 'mq',
      queue: 'IDLE',
      transport: 'rest',
      rules: [{ reply: 'none' }],
    },
    'mq-responder': { ...responder, backoutThreshold: 2, rules: [...rules, ...responder.rules] },
  };
  const files = {
    'answer.txt': Buffer.from('\ufeffZoë\r\n', 'utf16le'),
    'answer.bin': Buffer.of(0, 0, 0xfe),
  };
  stubs = await startStubs({ version: 1, stubs: manifest }, { files });
  rest = restClient(stubs.fields('mq'));
});

describe('the shipped rules', () => {
  it('answer an HTTP request on the queue that it names, escaping its correlation id', async () => {
    await rest.put(REQUESTS, NAMING, { 'ibm-mq-md-correlationId': 'a<1' });
    expect(await take()).toMatchObject({
      body: '<response><messageId>a&lt;1</messageId></response>',
      headers: { 'ibm-mq-md-correlationid': 'a<1', 'ibm-mq-usr': 'Origin;"stubctl";string' },
    });
  });

  it('keep all 24 bytes of a correlation id, and show them in hex', async () => {
    const id = 'c1f2'.padEnd(24, '40').padEnd(48, '0');
    await rest.put(REQUESTS, NAMING, { 'ibm-mq-md-correlationId': id }, 2);
    const { body, headers } = await rest.get(REPLIES, `wait=30000&correlationId=${id}`, 2);
    expect([body, headers['ibm-mq-md-correlationid']]).toEqual([
      `<response><messageId>${id}</messageId></response>`,
      id,
    ]);
  });

  it.each([NAMING, 'anything else'])(
    'correlate by message id where %s has no correlation id',
    async (body) => {
      const { headers } = await ask(body);
      expect((await take()).headers['ibm-mq-md-correlationid']).toBe(headers['ibm-mq-md-messageid']);
    },
  );

  it("give back an AMQP request's id in the type that it came in", async () => {
    const { request, replies } = await requester();
    const ids = [
      'text',
      42,
      rhea.types.wrap_binary(Buffer.of(1, 0)),
      rhea.types.wrap_uuid(Buffer.alloc(16, 7)),
    ];
    for (const id of ids) await request('hello', { message_id: id });
    const got = (await replies.take(ids.length)).map(({ message }) => [message.body, message.correlation_id]);
    const expected = ['text', 42, Buffer.of(1, 0), Buffer.alloc(16, 7)].map((id) => ['OK', id]);
    expect(got).toEqual(expect.arrayContaining(expected));
  });
});

describe('a reply', () => {
  it('is the text of a file, whatever its encoding', async () => {
    const [reply] = await (await requester()).call('file');
    expect(reply.body).toBe('Zoë\r\n');
  });

  it('is bytes, one reply after another', async () => {
    const replies = await (await requester()).call('bytes', {}, 2);
    expect(replies.map(({ body }) => body.content.toString('hex'))).toEqual(['0000fe', '00ff']);
  });

  it('is generated data', async () => {
    const [reply] = await (await requester()).call('generate');
    const person = { name: expect.any(String), age: expect.any(Number) };
    expect(JSON.parse(reply.body)).toEqual([person, person]);
  });

  it('has the persistence, priority, expiry, type and properties of its rule', async () => {
    const [reply] = await (await requester()).call('options');
    expect(reply).toMatchObject({
      durable: true,
      priority: 9,
      subject: 'Quote',
      application_properties: { n: 1, ok: true },
    });
    expect(reply.absolute_expiry_time - reply.creation_time).toBe(60_000);
  });

  it("is in its own code page, and its request is read in the request's", async () => {
    const body = rhea.message.data_section(Buffer.from('c7d9fce2e2c5', 'hex'));
    const [reply] = await (await requester()).call(body, {
      application_properties: { JMS_IBM_Character_Set: '37' },
    });
    expect(reply.body.content.toString('hex')).toBe('4ac7d9fce2e2c55a');
    expect(reply.application_properties.JMS_IBM_Character_Set).toBe('500');
  });

  it('is not sent for "none"', async () => {
    const { request, call } = await requester();
    await request('none');
    expect((await call('file'))[0].body).toBe('Zoë\r\n');
    await eventually(async () => expect(await stats()).toMatchObject({ inFlight: 0, deadLettered: 0 }));
  });

  it("that is delayed does not close rhea's window of 2,048 deliveries behind it", async () => {
    const { request, replies } = await requester();
    await request('parked');
    for (let batch = 0; batch < 5; batch++)
      await Promise.all(Array.from({ length: 500 }, () => request('file')));
    await replies.take(2500);
    await eventually(async () => expect((await stats()).inFlight).toBe(1));
  });
});

describe('a request that cannot be answered', () => {
  it('is discarded if it asks for that, as JMS does', async () => {
    const { request } = await requester();
    await request('dead', { application_properties: { JMS_IBM_Report_Discard_Msg: 0x0800_0000 } });
    await eventually(async () => expect(await stats()).toMatchObject({ discarded: 1, deadLettered: 0 }));
  });

  it.each([
    ['hello', 2027, 'It names no reply-to queue, and its rule has no \\"to\\".'],
    ['<r><responseOn></responseOn></r>', 2027, 'the \\"to\\" of its rule came out empty'],
    ['dead', 2085, 'Cannot put on NOWHERE'],
    ['<responseOn>', 65_537, `rules[${rules.length}] failed. Template line 1`],
  ])('is dead-lettered: %s', async (request, reason, text) => {
    await rest.put(REQUESTS, request);
    const { body, headers } = await take(DEAD);
    expect(body).toBe(request);
    expect(headers['ibm-mq-usr']).toContain(`DeadLetterReason;${reason};`);
    expect(headers['ibm-mq-usr']).toContain(text);
    await eventually(async () => expect((await stats()).lastError).toMatch(`A request went to ${DEAD}.`));
  });
});

describe('tuning', () => {
  it('does not begin seeded data again', async () => {
    const { call } = await requester();
    const [before] = await call('seeded');
    await stubs.tune('mq-responder', { delay: { minMs: 0, maxMs: 0 } });
    const [after] = await call('seeded');
    expect(after.body).toMatch(/^"[\da-f-]{36}"$/);
    expect(after.body).not.toBe(before.body);
  });

  it.each([
    [{ type: 'duplicate' }, ['tuned', 'tuned']],
    [{ reply: { template: 'error for {{ .Message.Body }}' } }, ['error for tunable']],
    [{ type: 'drop' }, []],
  ])('replaces the delay of every rule, and injects the fault %j', async (fault, expected) => {
    const { faults } = await stats();
    await stubs.tune('mq-responder', { delay: { minMs: 0, maxMs: 0 }, fault: [{ rate: 1, ...fault }] });
    await ask('tunable');
    await eventually(async () => expect(await stats()).toMatchObject({ faults: faults + 1, inFlight: 1 }));
    expect(await rest.drain(REPLIES)).toEqual(expected);
    await stubs.tune('mq-responder', {});
  });

  it.each([
    [
      'fault={ template: "{{ .Message.Bdy }}" }',
      'over-rest: fault.template: A message has no field "Bdy". Did you mean "Body"?',
    ],
    [
      'fault=[{ rate: 1%, type: drop }, { rate: 1%, hex: C1 }]',
      'over-rest: fault[1].hex: The rest transport cannot carry bytes. Remove this, or choose mqi or amqp.',
    ],
  ])('refuses %s as validate would, and changes nothing', async (setting, message) => {
    const before = await readTuning(stubs.environment, 'over-rest');
    const change = setLive(stubs.environment, 'over-rest', { settings: ['delay=1s', setting] });
    await expect(change).rejects.toThrow(new UsageError(message));
    expect(await readTuning(stubs.environment, 'over-rest')).toEqual(before);
  });
});

describe('after a crash', () => {
  it('of its own, a request that keeps coming back is poison', async () => {
    await stubs.crash('mq-responder');
    await eventually(async () => expect((await stats()).inFlight).toBe(1));
    await stubs.crash('mq-responder');
    const { body, headers } = await take(DEAD);
    expect([body, headers['ibm-mq-usr']]).toEqual([
      'parked',
      expect.stringContaining('DeadLetterReason;2362;'),
    ]);
    await eventually(async () => expect(await stats()).toMatchObject({ poison: 1, deadLettered: 1 }));
  });

  it('of the queue manager, it reconnects', async () => {
    await stubs.crash('mq');
    await eventually(() => ask('file'));
    expect((await take()).body).toBe('Zoë\r\n');
    expect((await stats()).reconnects).toBe(1);
  });
});
