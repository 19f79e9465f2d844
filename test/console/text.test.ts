// The parts of the pages that need no browser.
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { sequenceOf } from '../../src/console/browser/http/arrows.js';
import { draftFrom, mockText, NEW_MOCK } from '../../src/console/browser/http/mock-text.js';
import { countOf, hexDump, indented } from '../../src/console/browser/parts/text.js';
import { JOBS } from '../../src/stubs/http/reader/jobs.js';
import { dedent } from '../support/folder.js';

const planOf = async (text) => (await JOBS.mocks({ text, origin: 'body' }))[0];
const shown = ({ definition }) => mockText(`[${definition}]`);
const meaning = ({ definition: _, ...plan }) => plan;

it('indents JSON as JSON.stringify does', () => {
  fc.assert(
    fc.property(fc.array(fc.jsonValue({ maxDepth: 4, stringUnit: 'binary' })), fc.nat(3), (value, spaces) => {
      expect(indented(JSON.stringify(value, null, spaces))).toBe(JSON.stringify(value, null, 2));
    }),
  );
});

it('leaves long numbers, repeated keys and whatever is not JSON as they were', () => {
  expect(indented('{"a":12345678901234567890,"a":1.10}')).toBe(
    '{\n  "a": 12345678901234567890,\n  "a": 1.10\n}',
  );
  expect(indented('{"cut": [1,')).toBe('{"cut": [1,');
});

it('shows bytes, and counts that an engine does not keep', () => {
  expect(hexDump(btoa('A\0'))).toMatch(/^0000 {2}41 00 +A\.$/);
  expect([1200, 'unknown', undefined].map(countOf)).toEqual(['1,200', 'unknown', 'unknown']);
});

it('shows a mock as it would be written', async () => {
  const written = dedent(`
    - request:
        path: /a
        headers:
          X-Key: k
      response:
        status: 201
        json:
          id: 12345678901234567890
          price: 1.10
        delay: 1500ms
  `);
  expect(shown(await planOf(written))).toBe(written);
});

it.each([
  NEW_MOCK,
  '[{ request: { route: "/a/{id}", query_params: { q: [a, b] }, body: { a.b: "007" } }, response: {} }]',
  '[{ request: { body: [{ xpath: //a }] }, response: { delay: { min: 0.5ms, max: 100ms }, fault: { type: cut } } }]',
  '[{ request: { body: "true" }, response: { body: " a\\r\\n", delay: { median: 1s, p99: 2s } }, context: { times: 2 } }]',
  '[{ proxy: { host: "http://127.0.0.1:1", headers: { A: [b, c] } }, scenario: { name: s, next: n } }]',
  '[{ dynamic_response: { engine: go_template, script: "status: 200\\nbody: a\\n", delay: 1s } }]',
])('keeps the meaning of %s through the editor', async (text) => {
  const plan = await planOf(text);
  expect(meaning(await planOf(shown(plan)))).toEqual(meaning(plan));
});

it('drafts a mock that holds exactly what was sent and answered', async () => {
  const text = fc.oneof(
    fc.string({ minLength: 1, unit: 'grapheme' }),
    fc.stringMatching(/^[ \n\t#:'"{a-]{1,9}$/),
  );
  const payload = (body) => ({ headers: {}, body, truncated: false });
  const property = fc.asyncProperty(text, text, async (value, body) => {
    fc.pre(!body.includes('\ufffd'));
    const target = `/a?${new URLSearchParams({ q: value })}`;
    const draft = draftFrom({
      method: 'PUT',
      target,
      status: 201,
      request: payload(body),
      response: payload(body),
    });
    expect(await planOf(draft)).toMatchObject({
      request: { path: { value: '/a' }, query: { q: [{ value }] }, body: { value: body } },
      answer: { status: 201, body: { text: body } },
    });
  });
  await fc.assert(property, { numRuns: 100 });
});

it('orders the arrows of calls that overlap by time, with a hop for a proxy', () => {
  const calls = [
    { id: 2, client: 'b', arrivedAt: 2, repliedAt: 3 },
    { id: 1, client: 'a', arrivedAt: 1, repliedAt: 4, upstream: 'far' },
  ];
  const { parties, arrows } = sequenceOf(calls, 'stub', ({ client }) => client);
  expect(arrows.map(({ from, to }) => `${parties[from]}>${parties[to]}`).join(' ')).toBe(
    'a>stub stub>far b>stub stub>b far>stub stub>a',
  );
});
