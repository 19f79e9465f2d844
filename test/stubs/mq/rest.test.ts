import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { eventually, startStubs } from '../../support/stubs.js';
import { restClient } from './clients.js';

const HEX = 'ab'.repeat(24);
const DEPTH = {
  type: 'runCommandJSON',
  command: 'display',
  qualifier: 'qlocal',
  responseParameters: ['curdepth'],
};
let stubs;
let rest;

beforeAll(async () => {
  const queues = ['Q', 'a/b%c', { name: 'SMALL', maxDepth: 1, maxMessageSize: '1KB' }];
  stubs = await startStubs({
    stubs: { mq: { kind: 'mq', queues, maxStorage: '1MB', password: 'with:colon' } },
  });
  rest = restClient(stubs.fields('mq'));
});

beforeEach(async () => {
  await rest.mqsc({ type: 'runCommandJSON', command: 'clear', qualifier: 'qlocal', name: '*' });
});

describe('messaging', () => {
  test.each([1, 2, 3])('v%i puts, browses and gets', async (version) => {
    const prefix = version === 3 ? 'ID:' : '';
    const descriptor = {
      'ibm-mq-md-correlationid': prefix + HEX,
      'ibm-mq-md-replyto': 'REPLIES@QM2',
      'ibm-mq-md-persistence': 'persistent',
    };
    const put = await rest.put('a/b%c', '\ufeffgrüß\r\n', descriptor, version);
    const id = put.headers['ibm-mq-md-messageid'];
    expect([put.status, id]).toEqual([201, expect.stringMatching(`^${prefix}[0-9a-f]{48}$`)]);
    const expected = {
      status: 200,
      headers: { ...descriptor, 'ibm-mq-md-messageid': id, 'content-length': '11' },
    };
    expect(await rest.call('GET', `${rest.path('a/b%c', version)}/message`)).toMatchObject(expected);
    expect(await rest.get('a/b%c', `messageId=${id}`, version)).toMatchObject(expected);
    expect((await rest.get('a/b%c', '', version)).status).toBe(204);
  });

  test('gets by correlation id, in order, past other messages', async () => {
    for (const [body, id] of [
      ['1', 'x'],
      ['2', 'order 7'],
      ['3', 'x'],
      ['4', 'order 7'],
    ])
      await rest.put('Q', body, { 'ibm-mq-md-correlationId': id });
    expect(await rest.get('Q', 'correlationId=order%207')).toMatchObject({
      body: '2',
      headers: { 'ibm-mq-md-correlationid': 'order 7' },
    });
    expect(
      (await rest.get('Q', `correlationId=${Buffer.from('order 7').toString('hex').padEnd(48, '0')}`, 2))
        .body,
    ).toBe('4');
    expect((await rest.get('Q', 'correlationId=order%207')).status).toBe(204);
    expect(await rest.drain('Q')).toEqual(['1', '3']);
  });

  test('waits for its own message, and gives up in time', async () => {
    const waiting = rest.get('Q', 'wait=30000&correlationId=mine');
    expect((await rest.get('Q', 'wait=50')).status).toBe(204);
    await rest.put('Q', 'other');
    await rest.put('Q', 'awaited', { 'ibm-mq-md-correlationId': 'mine' });
    expect((await waiting).body).toBe('awaited');
    expect(await rest.drain('Q')).toEqual(['other']);
  });

  test('a get that hung up takes nothing', async () => {
    const impatient = restClient(stubs.fields('mq'), { signal: AbortSignal.timeout(200) });
    await expect(impatient.get('Q', 'wait=30000')).rejects.toThrow('aborted');
    await stubs.status('mq');
    await rest.put('Q', 'kept');
    expect(await rest.drain('Q')).toEqual(['kept']);
  });

  test('honours priority and expiry', async () => {
    await rest.put('Q', 'stale', { 'ibm-mq-md-expiry': '1' });
    await rest.put('Q', 'normal');
    await rest.put('Q', 'urgent', { 'ibm-mq-md-priority': '9', 'ibm-mq-md-expiry': '600000' });
    await eventually(async () => expect((await stubs.status('mq')).stats.queues.Q.expired).toBe(1));
    const { body, headers } = await rest.get('Q');
    expect([body, Math.ceil(headers['ibm-mq-md-expiry'] / 100_000)]).toEqual(['urgent', 6]);
    expect(await rest.drain('Q')).toEqual(['normal']);
  });

  test('what has expired on one queue leaves its storage to the others', async () => {
    await rest.put('a/b%c', 'x'.repeat(600_000), { 'ibm-mq-md-expiry': '200' });
    await eventually(async () => expect((await rest.put('Q', 'x'.repeat(600_000))).status).toBe(201));
  });

  test('reads the charset that is named', async () => {
    await rest.put('Q', Buffer.from('é', 'latin1'), { 'content-type': 'text/xml; charset=ISO-8859-1' });
    expect(await rest.drain('Q')).toEqual(['é']);
  });

  test('lists messages, and the control API shows them, without taking any', async () => {
    const { headers } = await rest.put('Q', 'first', {
      'ibm-mq-md-correlationId': 'c',
      'ibm-mq-usr': 'n;1;long',
    });
    await rest.put('Q', 'second');
    expect((await rest.call('GET', `${rest.path('Q')}/messagelist?limit=1`)).body).toEqual({
      messages: [{ messageId: headers['ibm-mq-md-messageid'], correlationId: 'c', format: 'MQSTR' }],
    });
    expect(await stubs.control('mq', '/messages?queue=Q&limit=1')).toMatchObject({
      messages: [
        { body: 'first', encoding: 'utf8', correlationId: 'c', properties: { n: 1 }, truncated: false },
      ],
    });
    await expect(stubs.control('mq', '/messages?queue=NONE')).rejects.toThrow('There is no queue "NONE".');
    expect(await rest.drain('Q')).toEqual(['first', 'second']);
  });
});

describe('administration', () => {
  test('gives the depth, as JSON or as text', async () => {
    await rest.put('Q', 'one');
    expect((await rest.mqsc({ ...DEPTH, name: 'Q' })).body).toMatchObject({
      commandResponse: [{ completionCode: 0, parameters: { queue: 'Q', curdepth: 1 } }],
      overallReasonCode: 0,
    });
    const { body } = await rest.mqsc({ type: 'runCommand', parameters: { command: 'dis ql(q) curdepth' } });
    expect(body.commandResponse[0].text[0]).toContain('CURDEPTH(1)');
  });

  test('an unknown queue is reason 2085, and another command is refused', async () => {
    expect((await rest.mqsc({ ...DEPTH, name: 'NONE' })).body.commandResponse[0].reasonCode).toBe(2085);
    expect(await rest.mqsc({ ...DEPTH, command: 'define', name: 'NEW' })).toMatchObject({
      status: 400,
      body: { error: [{ message: expect.stringContaining('runs DISPLAY and CLEAR on queues alone') }] },
    });
  });
});

describe('refusals', () => {
  const post = (options) => rest.call('POST', `${rest.path('Q')}/message`, { body: 'x', ...options });
  const twice = (send) => send().then(send);

  test.each([
    [401, 2035, 'Give the user and password', () => post({ auth: 'app:wrong' })],
    [401, 2035, 'Give the user and password', () => post({ auth: null })],
    [
      403,
      undefined,
      'Add the header ibm-mq-rest-csrf-token',
      () => post({ headers: { 'ibm-mq-rest-csrf-token': undefined } }),
    ],
    [404, 2085, 'Did you mean "SMALL"?', () => rest.put('SMAL', 'x')],
    [
      404,
      2058,
      'This queue manager is named QM1.',
      () => rest.call('GET', '/v2/messaging/qmgr/QM2/queue/Q/message'),
    ],
    [404, undefined, 'Use /ibmmq/rest/v3/messaging/', () => rest.call('GET', '/v4/')],
    [405, undefined, 'message does not take PUT.', () => rest.call('PUT', `${rest.path('Q')}/message`)],
    [
      400,
      undefined,
      'write the % of a name as %25',
      () => rest.call('GET', '/v2/messaging/qmgr/QM1/queue/a%/message'),
    ],
    [400, undefined, 'wait must be a whole number', () => rest.get('Q', 'wait=soon')],
    [400, undefined, 'must be 48 hex digits', () => rest.get('Q', 'correlationId=abc', 2)],
    [400, undefined, 'The body is not valid utf-8.', () => rest.put('Q', Buffer.from([0xff]))],
    [415, undefined, 'carries text alone', () => rest.put('Q', 'x', { 'content-type': 'image/png' })],
    [500, 2030, 'SMALL takes messages of up to 1 KiB.', () => rest.put('SMALL', 'x'.repeat(3_000_000))],
    [
      500,
      2030,
      'SMALL takes messages of up to 1 KiB.',
      () => rest.put('SMALL', 'x'.repeat(200_000), { 'transfer-encoding': 'chunked' }),
    ],
    [500, 2053, 'SMALL is full at a depth of 1.', () => twice(() => rest.put('SMALL', 'x'.repeat(1024)))],
    [500, 2056, 'raise "maxStorage"', () => twice(() => rest.put('Q', 'x'.repeat(600_000)))],
  ])('%i, reason %s: %s', async (status, reasonCode, words, send) => {
    const answer = await send();
    const [error] = answer.body.error;
    expect([answer.status, error.reasonCode, error.message]).toEqual([
      status,
      reasonCode,
      expect.stringContaining(words),
    ]);
  });
});
