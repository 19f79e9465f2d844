import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { bytesOfHex, destinationOf } from '../../../../src/stubs/mq/responder/literals.js';
import { QueueWait } from '../../../../src/stubs/mq/responder/queue-wait.js';
import { Request } from '../../../../src/stubs/mq/responder/request.js';
import { ruleList } from '../../../../src/stubs/mq/responder/rule-schema.js';
import { compileRules } from '../../../../src/stubs/mq/responder/rules.js';
import { idFromText } from '../../../../src/stubs/mq/wire/ids.js';
import { REPORT } from '../../../../src/stubs/mq/wire/message.js';

const [messageId, correlationId] = [idFromText('m'), idFromText('c')];

function responder(written, seed?) {
  const rules = ruleList.parse(written).map(({ match, reply }) => ({ match, replies: [reply].flat() }));
  const answersTo = compileRules(rules, { seed, replica: { index: 0 }, file: (name) => name })({});
  return (message = {}, ccsid?) =>
    answersTo(new Request({ body: '', properties: {}, replyTo: 'R', ...message }, ccsid));
}

const replyOf = (reply, request) => responder([{ reply }])(request)[0];

describe('match', () => {
  const order = '<o:order xmlns:o="urn:o"><o:id>7</o:id></o:order>';
  const xpath = (uri) => ({ body: [{ xpath: '/x:order/x:id', namespaces: { x: uri }, value: '7' }] });

  it.each([
    ['text', { body: 'ping' }, { body: 'ping' }, { body: 'ping!' }],
    [
      'a regular expression',
      { body: { matcher: 'ShouldMatch', value: '^A\\d+$' } },
      { body: 'A12' },
      { body: 'A1x' },
    ],
    [
      'JSONPath',
      { body: [{ jsonPath: '$.items[*].sku', value: 'b' }] },
      { body: '{"items":[{"sku":"a"},{"sku":"b"}]}' },
      { body: 'b' },
    ],
    ['XPath with namespaces', xpath('urn:o'), { body: order }, { body: order.replace('urn:o', 'urn:p') }],
    [
      'a fixed offset',
      { body: [{ offset: 2, length: 3, value: 'BAL' }] },
      { body: '01BAL77' },
      { body: 'BAL0177' },
    ],
    [
      'bytes',
      { bytes: [{ offset: 1, hex: '12 3C' }] },
      { body: Buffer.of(0, 0x12, 0x3c) },
      { body: Buffer.of(0, 0x12) },
    ],
    ['a property', { properties: { n: '5' } }, { properties: { n: 5 } }, {}],
    [
      'a missing property',
      { properties: { constructor: { matcher: 'ShouldBeEmpty' } } },
      {},
      { properties: { constructor: 'x' } },
    ],
    [
      'the descriptor',
      { priority: '7', persistent: 'true' },
      { priority: 7, persistent: true },
      { priority: 7 },
    ],
    ['an id', { correlationId: 'c' }, { correlationId }, { messageId: correlationId }],
    ['all of its parts', { body: 'a', jmsType: 'T' }, { body: 'a', type: 'T' }, { body: 'a' }],
  ])('tests %s', (_, match, fitting, other) => {
    const answer = responder([{ match, reply: { body: 'yes' } }, { reply: { body: 'no' } }]);
    expect([fitting, other].map((request) => answer(request)[0].message.body)).toEqual(['yes', 'no']);
  });

  it("reads bytes in the stub's code page, if it names one", () => {
    const answer = responder([{ reply: { template: '{{ .Message.Body }}' } }]);
    expect(answer({ body: Buffer.of(0xc1), ccsid: 819 }, 37)[0].message.body).toBe('A');
  });

  it('needs a code page only to read text', () => {
    const request = { body: Buffer.of(0x0e), ccsid: 930 };
    expect(replyOf({ hex: '{{ .Message.Hex }}' }, request).message.body).toEqual(request.body);
    expect(() => responder([{ match: { body: 'x' }, reply: {} }])(request)).toThrow(
      'Text in CCSID 930 cannot be read. (2111 MQRC_SOURCE_CCSID_ERROR)',
    );
  });
});

describe('correlation', () => {
  it.each([
    ['auto', { messageId }, messageId],
    ['auto', { messageId, correlationId }, correlationId],
    ['auto', { messageId, report: REPORT.passCorrelId }, undefined],
    ['auto', {}, undefined],
    ['messageId', { messageId, correlationId }, messageId],
    ['messageId', { correlationId }, correlationId],
    ['correlationId', { messageId, correlationId }, correlationId],
    ['correlationId', { messageId }, messageId],
  ])('%s, case %#', (correlate, request, expected) => {
    expect(replyOf({ correlate }, request).message.correlationId).toBe(expected);
  });

  it('passes the message id, the expiry and the wish to be discarded only on request', () => {
    const request = { messageId, expiresAt: 5, report: REPORT.discard };
    const plain = replyOf({}, request).message;
    expect([plain.messageId === messageId, plain.expiresAt, plain.report]).toEqual([
      false,
      undefined,
      undefined,
    ]);
    const report = REPORT.discard | REPORT.passMsgId | REPORT.passDiscardAndExpiry;
    expect(replyOf({}, { ...request, report }).message).toMatchObject(request);
  });
});

describe('replies', () => {
  it('escape what they echo', () => {
    const template = '{{ .Message.Body | xmlEscape }} {{ .Message.Body | jsonEscape }}';
    expect(replyOf({ template }, { body: '"&' }).message.body).toMatch(/^&quot;&amp; \\"/);
  });

  it('come in the order that they are due', () => {
    const answers = responder([{ reply: [{ body: 'c', delay: '2s' }, { body: 'a' }, { body: 'b' }] }])();
    expect(answers.map(({ message, delayMs }) => [message.body, delayMs])).toEqual([
      ['a', 0],
      ['b', 0],
      ['c', 2000],
    ]);
  });

  it('are struck by each fault at its rate, and alike for the same seed', () => {
    const fault = [
      { rate: '10%', type: 'drop' },
      { rate: '30%', type: 'duplicate' },
    ];
    const copies = (answer) => Array.from({ length: 2000 }, () => answer()[0].copies);
    const [first, second] = [1, 1].map((seed) => copies(responder([{ reply: { fault } }], seed)));
    const shareOf = (count) => first.filter((sent) => sent === count).length / first.length;
    expect([shareOf(0), shareOf(2)]).toEqual([expect.closeTo(0.1, 1), expect.closeTo(0.3, 1)]);
    expect(second).toEqual(first);
  });

  it('fail where a template gives no hex', () => {
    expect(() => replyOf({ hex: '{{ .Message.Body }}' }, { body: 'xyz' })).toThrow(
      'rules[0] failed. The template of "hex" did not give pairs of hex digits. (65537)',
    );
  });
});

describe('the time on the queue', () => {
  const waits = (ageAt, { leftRoom = true, everyMs = 10 } = {}) => {
    const wait = new QueueWait();
    return Array.from({ length: 300 }, (_, index) => wait.next(ageAt(index), index * everyMs, leftRoom));
  };

  it('is nothing for senders whose clocks are wrong, each in its own way', () => {
    expect(Math.max(...waits((index) => (index % 2 ? 60_000 : -5000)))).toBe(0);
  });

  it('grows with a backlog', () => {
    expect(waits((index) => 60_000 + index * 10).at(-1)).toBeGreaterThan(2400);
    expect(waits((index) => index * 500, { everyMs: 1000, leftRoom: false })[3]).toBe(1000);
  });

  it('is nothing for requests that find the responder idle', () => {
    expect(Math.max(...waits((index) => index * 500, { everyMs: 1000 }))).toBe(0);
  });
});

describe('literals', () => {
  const name = fc.stringMatching(/^[A-Z0-9._%]{1,48}$/);

  it('name a queue in each of the usual ways', () => {
    fc.assert(
      fc.property(name, name, (queue, queueManager) => {
        for (const text of [` ${queue}\n`, `queue:///${queue}?targetClient=1`])
          expect(destinationOf(text)).toEqual({ queue });
        for (const text of [`${queue}@${queueManager}`, `queue://${queueManager}/${queue}`])
          expect(destinationOf(text)).toEqual({ queue, queueManager });
      }),
    );
  });

  it('read any bytes from hex, and nothing from a broken pair', () => {
    fc.assert(
      fc.property(fc.uint8Array(), (bytes) => {
        const hex = Buffer.from(bytes).toString('hex');
        expect(bytesOfHex(hex.toUpperCase().replace(/.../g, '$& '))).toEqual(Buffer.from(bytes));
        expect([bytesOfHex(`${hex}0`), bytesOfHex(`${hex}0g`)]).toEqual([undefined, undefined]);
      }),
    );
  });
});
