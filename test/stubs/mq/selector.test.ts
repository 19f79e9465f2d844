import fc from 'fast-check';
import { expect, test } from 'vitest';
import { correlationKey, StoredMessage } from '../../../src/stubs/mq/broker/stored.js';
import { likeMatcher } from '../../../src/stubs/mq/selector/like.js';
import { parseSelector } from '../../../src/stubs/mq/selector/parse.js';
import { encodeAmqp } from '../../../src/stubs/mq/wire/amqp.js';
import { idFromText, idFromWritten } from '../../../src/stubs/mq/wire/ids.js';
import { MqError } from '../../../src/stubs/mq/wire/reasons.js';

function stored(fields) {
  const message = { body: '', properties: {}, ...fields };
  return new StoredMessage(1, encodeAmqp(message), message);
}

const message = stored({
  properties: { n: 7, price: 2.5, wide: 2n ** 62n + 1n, name: "O'Neil_1", on: true, 'odd-name': 'x' },
  correlationId: idFromText('order-7'),
  messageId: idFromWritten({ type: 'ulong', value: '00000000000000ff' }),
  priority: 6,
  type: 'quote',
});

/** True, false or, where neither it nor its negation matches, unknown. */
function truthOf(selector, of = message) {
  if (parseSelector(selector).matches(of)) return true;
  return parseSelector(`NOT (${selector})`).matches(of) ? false : undefined;
}

test.each([
  ['n = 7.0 and price > 2', true],
  ['1 + n * 2 = 15 AND n / 2 = 3 AND n / 2.0 = 3.5 AND -n < 0', true],
  ['wide = 4611686018427387905 AND wide <> 4611686018427387904', true],
  ['n = 0x7 AND n < 1e1 AND n = 7L', true],
  ['n + 1 = 010 AND 010.5 = 10.5', true],
  ['n NOT BETWEEN 1 AND 7', false],
  ["name = 'O''Neil_1'", true],
  ["name IN ('a', 'b')", false],
  ["name LIKE 'O_N%!_1' ESCAPE '!'", true],
  ["name NOT LIKE 'o%'", true],
  ['"odd-name" = \'x\' AND on AND on = TRUE', true],
  ["n = '7'", false],
  ['n = 1 AND on OR price = 2.5', true],
  ['absent = 1', undefined],
  ['constructor IS NULL AND n IS NOT NULL', true],
  ['absent = 1 OR on', true],
  ['absent = 1 AND NOT on', false],
  ['n / 0 = 1', undefined],
  ["JMSPriority > 4 AND JMSType = 'quote' AND JMSDeliveryMode = 'NON_PERSISTENT'", true],
  ["JMSCorrelationID LIKE 'order-%' AND JMSCorrelationID IN ('x', 'order-7')", true],
  [`JMSCorrelationID = 'ID:${Buffer.from('order-7').toString('hex').padEnd(48, '0')}'`, true],
  ["JMSMessageID = 'ID:AMQP_ULONG:255'", true],
])('%s is %s', (selector, expected) => {
  expect(truthOf(selector)).toBe(expected);
});

test('the index is used only where every match has the id', () => {
  const keyOf = (selector) => parseSelector(selector).key;
  expect(keyOf("n > 1 AND ('a' = JMSCorrelationID)")).toBe(correlationKey(idFromText('a')));
  for (const selector of [
    "JMSCorrelationID = 'a' OR n > 1",
    "JMSCorrelationID <> 'a'",
    "NOT JMSMessageID = 'a'",
  ])
    expect(keyOf(selector)).toBeUndefined();
});

test.each([
  ['n =', 'at character 4: expected a name or a value, not the end.'],
  ["name = 'open", 'at character 8: this quote is never closed.'],
  ['n != 1', 'at character 3: unexpected "!".'],
  ['n 1', 'at character 3: expected an operator, not "1".'],
  ["n LIKE 'a' ESCAPE 'ab'", 'ESCAPE takes one character'],
  ['('.repeat(200), 'it nests deeper than 100'],
  ['n'.repeat(20_000), 'it is longer than 10240 characters'],
])('complaint %#', (selector, complaint) => {
  expect(() => parseSelector(selector)).toThrow(complaint);
});

test('any run of tokens is evaluated or refused', () => {
  const token = fc.constantFrom(
    ..."n name on x 1 0 2.5 'a' ' ( ) , = <> < + - * / AND OR NOT IS NULL IN LIKE BETWEEN".split(' '),
  );
  const property = fc.property(fc.array(token, { maxLength: 7 }), (tokens) => {
    try {
      expect(parseSelector(tokens.join(' ')).matches(message)).toBeTypeOf('boolean');
    } catch (error) {
      expect(error).toBeInstanceOf(MqError);
    }
  });
  fc.assert(property, { numRuns: 1000 });
});

test('any text can be quoted and found', () => {
  fc.assert(
    fc.property(fc.string({ unit: 'grapheme' }), (text) => {
      const quoted = `'${text.replaceAll("'", "''")}'`;
      const holder = stored({ properties: { text }, correlationId: idFromText(text) });
      expect(truthOf(`text = ${quoted} AND JMSCorrelationID = ${quoted}`, holder)).toBe(true);
    }),
  );
});

test('LIKE agrees with a regular expression', () => {
  const made = (...units) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
  fc.assert(
    fc.property(made('a', '😀', '%', '_'), made('a', '😀'), (pattern, text) => {
      const expression = new RegExp(`^${pattern.replaceAll('%', '.*').replaceAll('_', '.')}$`, 'u');
      expect(likeMatcher(pattern)(text)).toBe(expression.test(text));
    }),
  );
});
