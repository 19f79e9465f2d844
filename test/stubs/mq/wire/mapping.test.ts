import { validateHeaderValue } from 'node:http';
import fc from 'fast-check';
import rhea from 'rhea';
import { describe, expect, test } from 'vitest';
import { decodeAmqp, encodeAmqp } from '../../../../src/stubs/mq/wire/amqp.js';
import { idFromText, idFromWritten, idText, newId } from '../../../../src/stubs/mq/wire/ids.js';
import { REPORT } from '../../../../src/stubs/mq/wire/message.js';
import { MqError } from '../../../../src/stubs/mq/wire/reasons.js';
import { fromRest, toRestHeaders } from '../../../../src/stubs/mq/wire/rest.js';
import { RestFormatError, readUserProperties } from '../../../../src/stubs/mq/wire/rest-properties.js';

const bytes = (limits) => fc.uint8Array(limits).map((array) => Buffer.from(array));
const hex = (minLength, maxLength = minLength) =>
  bytes({ minLength, maxLength }).map((b) => b.toString('hex'));
const text = fc.string({ unit: 'grapheme' });
const id = fc
  .oneof(
    fc.record({ type: fc.constant('string'), value: text }),
    fc.record({ type: fc.constant('binary'), value: hex(0, 40) }),
    fc.record({ type: fc.constant('uuid'), value: hex(16) }),
    fc.record({ type: fc.constant('ulong'), value: hex(8) }),
  )
  .map(idFromWritten);
const properties = fc.dictionary(
  fc.stringMatching(/^[a-zA-Z_][\w.]{0,10}$/),
  fc.oneof(text, fc.boolean(), fc.maxSafeInteger(), fc.constantFrom(1.5, -2e-9, 2n ** 62n, -(2n ** 63n))),
);
const lowerCased = (headers) =>
  Object.fromEntries(Object.entries(headers).map(([k, v]) => [k.toLowerCase(), v]));

describe('ids', () => {
  test('short text is padded as IBM pads it, and hex is taken as it is', () => {
    expect(idFromText('abc').hex).toBe('616263'.padEnd(48, '0'));
    expect(idFromText(`ID:${'AB'.repeat(24)}`).hex).toBe('ab'.repeat(24));
  });

  test('long ids that differ only at the end stay different', () => {
    const [a, b] = ['1', '2'].map((end) => idFromText(`ID:${'x'.repeat(40)}${end}`).hex);
    expect(a).toHaveLength(48);
    expect(a).not.toBe(b);
  });

  test('each type prints as its writer would print it', () => {
    expect(idText(idFromWritten({ type: 'ulong', value: '00000000000000ff' }))).toBe('255');
    expect(idText(idFromWritten({ type: 'uuid', value: '0123456789abcdef'.repeat(2) }))).toBe(
      '01234567-89ab-cdef-0123-456789abcdef',
    );
    expect(idText(newId())).toMatch(/^414d5120[0-9a-f]{40}$/);
  });
});

describe('AMQP', () => {
  test('a message survives a round trip, with the types of its ids', () => {
    const message = fc.record({
      body: fc.oneof(text, bytes()),
      properties,
      messageId: id,
      correlationId: id,
      replyTo: text,
      persistent: fc.boolean(),
      priority: fc.nat(9),
      expiresAt: fc.integer({ min: 1, max: 2 ** 42 }),
    });
    fc.assert(fc.property(message, (sent) => void expect(decodeAmqp(encodeAmqp(sent))).toMatchObject(sent)));
  });

  test('keeps the types of numbers, the code page and the report options', () => {
    const sent = {
      body: Buffer.from([0xc1]),
      properties: { small: 1, wide: 1 },
      numberTypes: { small: 'byte', wide: 'double' },
      ccsid: 37,
      report: REPORT.passCorrelId,
    };
    expect(decodeAmqp(encodeAmqp(sent))).toMatchObject(sent);
  });

  test('agrees with rhea in both directions', () => {
    const theirs = { body: { a: 1 }, correlation_id: 'order-1', application_properties: { n: 7 } };
    expect(decodeAmqp(rhea.message.encode(theirs))).toMatchObject({
      body: '{"a":1}',
      correlationId: idFromText('order-1'),
      properties: { n: 7 },
    });
    const ours = encodeAmqp({ body: 'é', properties: {}, messageId: { hex: 'ab'.repeat(24) } });
    expect(rhea.message.decode(ours)).toMatchObject({ body: 'é', message_id: `ID:${'ab'.repeat(24)}` });
  });

  test('damaged bytes give a message or a reason code, and nothing else', () => {
    const whole = encodeAmqp({ body: 'text', properties: { a: 1 }, messageId: newId() });
    fc.assert(
      fc.property(fc.nat(whole.length - 1), fc.nat(255), (at, byte) => {
        try {
          expect(decodeAmqp(Buffer.from(whole).fill(byte, at, at + 1))).toHaveProperty('body');
        } catch (error) {
          expect(error).toBeInstanceOf(MqError);
        }
      }),
    );
    expect(() => decodeAmqp(Buffer.from('005377f000000005ffffffff40', 'hex'))).toThrow(
      'longer than its bytes',
    );
  });
});

describe('REST', () => {
  test('version 3 carries properties and ids in valid headers', () => {
    fc.assert(
      fc.property(properties, id, (sent, correlationId) => {
        const headers = toRestHeaders({ body: '', properties: sent, correlationId }, 3);
        for (const [name, value] of Object.entries(headers)) validateHeaderValue(name, value);
        const read = fromRest(lowerCased(headers), '', 3);
        expect(read.properties).toEqual(sent);
        expect(read.correlationId?.hex ?? '0'.repeat(48)).toBe(correlationId.hex);
      }),
    );
  });

  test('reads properties as people write them', () => {
    expect(readUserProperties('a;"x, \\"y\\"";string, b; 5; integer,c;plain').properties).toEqual({
      a: 'x, "y"',
      b: 5,
      c: 'plain',
    });
  });

  test('any other text is read or refused', () => {
    fc.assert(
      fc.property(fc.string({ unit: fc.constantFrom(...'a1;,"\\ ', 'long') }), (header) => {
        try {
          expect(readUserProperties(header)).toHaveProperty('properties');
        } catch (error) {
          expect(error).toBeInstanceOf(RestFormatError);
        }
      }),
    );
  });

  test.each([
    [2, 'ibm-mq-md-correlationid', 'order-1', 'must be 48 hex digits. For other text, use /v3/.'],
    [3, 'ibm-mq-md-correlationid', 'ID:12', 'must be 48 hex digits, not "ID:12".'],
    [3, 'ibm-mq-md-priority', '10', 'must be "asDestination" or from 0 to 9.'],
    [2, 'ibm-mq-md-expiry', '-1', 'must be "unlimited" or milliseconds'],
    [2, 'ibm-mq-md-persistence', 'yes', 'must be "persistent" or "nonPersistent".'],
    [3, 'ibm-mq-usr', 'a;300;byte', 'Cannot read "a;300;byte" in ibm-mq-usr.'],
  ])('v%i refuses %s: %s', (version, name, value, complaint) => {
    expect(() => fromRest({ [name]: value }, '', version)).toThrow(complaint);
  });
});
