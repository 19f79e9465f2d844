import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { backOffMs } from '../../../../src/stubs/mq/transports/back-off.js';
import { CCSIDS, codePage } from '../../../../src/stubs/mq/transports/code-pages.js';
import { fromRaw, toRaw } from '../../../../src/stubs/mq/transports/mqi/descriptor.js';
import { idFromText } from '../../../../src/stubs/mq/wire/ids.js';

describe('code pages', () => {
  it.each([
    [37, 'bac1bb5a43'],
    [500, '4ac15a4f43'],
    [1047, 'adc1bd5a43'],
    [273, '63c1fc4fc0'],
    [819, '5b415d21e4'],
    [1208, '5b415d21c3a4'],
    [1200, '005b0041005d002100e4'],
  ])('write and read %i', (ccsid, hex) => {
    expect(codePage(ccsid).encode('[A]!ä').toString('hex')).toBe(hex);
    expect(codePage(ccsid).decode(Buffer.from(hex, 'hex'))).toBe('[A]!ä');
  });

  it('all have a table', () => {
    for (const ccsid of CCSIDS) expect(codePage(ccsid).decode(codePage(ccsid).encode('Az 09'))).toBe('Az 09');
  });

  it.each([37, 500, 1047, 819])('keep every byte through text in %i', (ccsid) => {
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    expect(codePage(ccsid).encode(codePage(ccsid).decode(bytes))).toEqual(bytes);
  });

  it('write one substitute for a character that they lack', () => {
    expect(codePage(37).encode('€😀').toString('hex')).toBe('3f3f');
  });
});

describe('the headers of MQI', () => {
  const text = fc.string({
    unit: fc.oneof(fc.string({ unit: 'grapheme', maxLength: 1 }), fc.constantFrom(...'<&>"\r\n ')),
  });
  const value = fc.oneof(
    text,
    fc.boolean(),
    fc.integer(),
    fc.double({ noNaN: true }).filter((n) => n !== 0),
    fc.constantFrom(null, 2n ** 62n, Buffer.of(0, 255)),
  );
  const message = fc.record({
    body: fc.oneof(
      text,
      fc.uint8Array().map((bytes) => Buffer.from(bytes)),
    ),
    properties: fc.dictionary(fc.stringMatching(/^[A-Za-z_]\w{0,8}$/), value),
    type: fc.option(text, { nil: undefined }),
    deadLetter: fc.option(fc.record({ reason: fc.nat(), queue: fc.constant('DEV.Q') }), { nil: undefined }),
  });

  it('give back any message that they wrap', () => {
    fc.assert(
      fc.property(message, (sent) => {
        const { body, properties, type, deadLetter } = fromRaw(toRaw(sent, 'QM1'));
        expect({ body, properties: { ...properties }, type, deadLetter }).toEqual(sent);
      }),
    );
  });

  it('are read, or reported as unreadable, whatever is done to their bytes', () => {
    fc.assert(
      fc.property(message, fc.nat(), fc.nat(255), fc.nat(), (sent, at, byte, length) => {
        const { descriptor, data } = toRaw({ ...sent, rfh2: true }, 'QM1');
        data[at % data.length] = byte;
        const cut = data.subarray(0, length % (2 * data.length));
        const { body, unreadable } = fromRaw({ descriptor, data: cut });
        if (unreadable) expect(body).toEqual(cut);
        else expect(Buffer.byteLength(body)).toBeLessThan(cut.length);
      }),
    );
  });

  it('give the put time', () => {
    const { descriptor, data } = toRaw({ body: '', properties: {} }, 'QM1');
    const putAt = (PutDate, PutTime) =>
      fromRaw({ descriptor: { ...descriptor, PutDate, PutTime }, data }).putAt;
    expect([putAt('20260102', '03040506'), putAt('', '')]).toEqual([
      Date.UTC(2026, 0, 2, 3, 4, 5, 60),
      undefined,
    ]);
  });

  it('cut a long JMS correlation id short in the descriptor, and keep it whole in the header', () => {
    const long = 'f81d4fae-7dec-11d0-a765-00a0c91e6bf6';
    const raw = toRaw({ body: '', properties: {}, rfh2: true, correlationId: idFromText(long) }, 'QM1');
    expect(raw.descriptor.CorrelId.toString()).toBe(long.slice(0, 24));
    expect(fromRaw(raw).correlationId.written.value).toBe(long);
  });
});

it('backs off from 100 ms to 5 s, less a random half', () => {
  expect([0, 1, 2, 6, 2000].map((attempt) => backOffMs(attempt, () => 1))).toEqual([
    100, 200, 400, 5000, 5000,
  ]);
  expect(backOffMs(1, () => 0)).toBe(100);
});
