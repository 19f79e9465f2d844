import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { compileBodyDifferences, compileBodyMatcher } from '../../../src/behaviour/match/body.js';
import { bodyMatcher } from '../../../src/behaviour/match/body-schema.js';
import { sourceOf } from '../generate/support.js';

const FORM = 'application/x-www-form-urlencoded; charset=UTF-8';
const ORDER =
  '{"id": 12345678901234567890, "total": 1.50, "paid": true, "items": [{"sku": "a"}, {"sku": "b", "n": 3}]}';
const SOAP = `<?xml version="1.0"?>
<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
  <s:Body><GetPrice xmlns="urn:shop"><Item kind="fruit">Apple &amp; pear</Item></GetPrice></s:Body>
</s:Envelope>`;

function read(written) {
  const { source, problems } = sourceOf(written);
  return { declared: source.parse(bodyMatcher), problems: problems() };
}

const matches = (written, body, type) => compileBodyMatcher(read(written).declared)(body, type);

describe.each([
  {
    body: ORDER,
    fitting: [
      '{ matcher: ShouldContainSubstring, value: paid }',
      '{ "items[1].sku": b, paid: true, id: 12345678901234567890 }',
      'total: 1.5',
      'total: 1.50',
      'absent: { matcher: ShouldBeEmpty }',
      'items[0]: { matcher: ShouldEqualJSON, value: "{\\"sku\\": \\"a\\"}" }',
      '[{ jsonPath: "$.items[*].sku", value: b }, { jsonPath: "$.items[?@.n > 2]" }, { selector: paid }]',
      `[{ jsonPath: "$.items[?match(@.sku, '[ab]')]" }]`,
    ],
    other: [
      'paid',
      'id: 12345678901234567891',
      'constructor: { matcher: ShouldNotBeEmpty }',
      'items.length: 2',
      '[{ jsonPath: "$.items[*].sku", matcher: ShouldNotEqual, value: b }]',
      '[{ jsonPath: $.paid }, { jsonPath: $.absent }]',
      '[{ xpath: //a, matcher: ShouldNotEqual, value: b }]',
    ],
  },
  {
    body: 'a=1&a=x+y&b.c=%C3%A9',
    type: FORM,
    fitting: ['a[1]: x y', 'a: 1', 'b.c: é'],
    other: ['a[0]: x y', 'a[2]: 1', 'z: 1'],
  },
  { body: '{"matcher": "a"}', type: FORM, fitting: ['matcher: a'], other: ['matcher: b'] },
  {
    body: SOAP,
    fitting: [
      '[{ xpath: /Envelope/Body/GetPrice/Item, value: Apple & pear }]',
      '[{ xpath: "//s:Body//Item/@kind", value: fruit }]',
      '[{ xpath: "//shop:Item", namespaces: { shop: "urn:shop" } }]',
      '[{ xpath: "count(//Item) = 1" }]',
    ],
    other: [
      '[{ xpath: "//shop:Item", namespaces: { shop: "urn:other" } }]',
      '[{ xpath: "//unknown:Item" }]',
      '[{ xpath: "count(//Item) = 2" }]',
      'a: { matcher: ShouldBeEmpty }',
    ],
  },
  {
    body: 'PAY 0042EUR',
    fitting: ['[{ offset: 4, length: 4, value: 0042 }, { offset: 8, value: EUR }]'],
    other: ['[{ offset: 0, length: 4, value: PAY }]', '[{ offset: 11 }]'],
  },
  { body: '😀😀x', fitting: ['[{ offset: 2, value: x }]'], other: ['[{ offset: 3 }]'] },
])('on $body', ({ body, type, fitting, other }) => {
  it.each(fitting)('%s matches', (written) => expect(matches(written, body, type)).toBe(true));
  it.each(other)('%s does not', (written) => expect(matches(written, body, type)).toBe(false));
});

it('says what differed', () => {
  const { declared } = read(`
    - { selector: paid, value: true }
    - { jsonPath: $..sku, matcher: ShouldStartWith, value: z }
    - { selector: note }
    - { offset: 2, length: 2, matcher: ShouldBeEmpty }`);
  const differences = compileBodyDifferences(declared);
  expect(differences(ORDER)).toEqual([
    'body $..sku ShouldStartWith "z", but it is "a", "b"',
    'body note should be there, but it is missing',
    'body at offset 2 ShouldBeEmpty, but it is "id"',
  ]);
  expect(differences('<')[0]).toMatch(/^body paid ShouldEqual "true", but the body is not JSON: /);
});

it('parses a body once for all the matchers that look at it', () => {
  const matchers = ['1', '2', '3'].map((value) =>
    compileBodyMatcher({ n: { matcher: 'ShouldEqual', value } }),
  );
  const parse = vi.spyOn(JSON, 'parse');
  const verdicts = matchers.map((each) => each('{"n": 2}'));
  const calls = parse.mock.calls.length;
  parse.mockRestore();
  expect({ verdicts, calls }).toEqual({ verdicts: [false, true, false], calls: 1 });
});

it.each([
  ['entities', '<!DOCTYPE a [<!ENTITY x "xx"><!ENTITY y "&x;&x;">]><a>&y;</a>', '[{ xpath: /a }]', 'not XML'],
  [
    'long XML',
    `<a>${'x'.repeat(1024 * 1024)}</a>`,
    '[{ xpath: /a }]',
    'longer than the 1 MiB that XPath reads',
  ],
  [
    'crowded XML',
    `<a>${'<b/>'.repeat(20_000)}</a>`,
    '[{ xpath: //b }]',
    'more than the 20,000 elements and attributes',
  ],
  ['deep XML', '<a>'.repeat(101) + '</a>'.repeat(101), '[{ xpath: //a }]', 'nested more than 100 deep'],
  ['deep JSON', '['.repeat(50_000) + ']'.repeat(50_000), '[{ jsonPath: $..a }]', 'nested more than 100 deep'],
  ['deep JSON to compare', '['.repeat(50_000) + ']'.repeat(50_000), '"[0]": a', 'nested too deeply'],
])('does not match %s, and says so', (_, body, written, reason) => {
  expect(matches(written, body)).toBe(false);
  expect(compileBodyDifferences(read(written).declared)(body)).toEqual([expect.stringContaining(reason)]);
});

it('finds any value by its selector', () => {
  const path = fc.array(fc.oneof(fc.nat(3), fc.stringMatching(/^[a-z_][\w -]{0,5}$/)), { minLength: 1 });
  fc.assert(
    fc.property(path, fc.string(), (keys, value) => {
      const wrap = (inner, key) =>
        typeof key === 'number' ? [...Array(key).fill(0), inner] : { [key]: inner };
      const selector = keys.map((key) => (typeof key === 'number' ? `[${key}]` : `.${key}`)).join('');
      const test = compileBodyMatcher({ [selector.replace(/^\./, '')]: { matcher: 'ShouldEqual', value } });
      expect([value, `${value}!`].map((leaf) => test(JSON.stringify(keys.reduceRight(wrap, leaf))))).toEqual([
        true,
        false,
      ]);
    }),
  );
});

it.each([
  ['{ matcher: ShouldContain, value: a }', 'matcher: Cannot be "ShouldContain". '],
  ['{ a: { matcher: ShouldMatch, value: "(" } }', 'a.value: This is not a valid regular expression'],
  [
    '{ xpath: //a, matcher: ShouldEqual, value: b }',
    'xpath: This goes in a list. Write body: [{ xpath: ... }].',
  ],
  ['{ jsonPath: $.a, value: b }', 'jsonPath: This goes in a list. Write body: [{ jsonPath: ... }].'],
  ['[{ jsonPath: "a[" }]', '[0].jsonPath: This is not a valid JSONPath, such as $.items[0].id: '],
  ['[{ xpath: "//a[" }]', '[0].xpath: This is not a valid XPath 1.0 expression, such as //order/id: '],
  ['[{ xpath: "nope()" }]', 'Unknown function nope'],
  ['[{ xpath: a, offset: 1 }]', '[0]: Give only one of "xpath" and "offset". Each needs an item of its own.'],
  ['[{ length: 1, value: a }]', '[0]: "length" goes with "offset". Add that.'],
  [
    '[{}]',
    '[0]: Say what to look at (selector, jsonPath, xpath, offset), or give a "matcher" for the whole body.',
  ],
])('refuses %s', (written, problem) => {
  expect(read(written).problems).toEqual([expect.stringContaining(problem)]);
});
