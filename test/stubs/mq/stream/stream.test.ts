import { beforeAll, describe, expect, it } from 'vitest';
import { compileMessages } from '../../../../src/stubs/mq/stream/messages.js';
import { problemsOf } from '../../../support/manifest.js';
import { eventually, startStubs } from '../../../support/stubs.js';
import { restClient } from '../clients.js';

const manifest = (streams, mq = {}) => ({
  version: 1,
  stubs: {
    mq: { kind: 'mq', queues: ['ORDERS', 'FILLER', 'REPLIES', 'SEEDED'], ...mq },
    ...Object.fromEntries(
      Object.entries(streams).map(([name, keys]) => [name, { kind: 'mq-stream', to: 'mq', ...keys }]),
    ),
  },
});

describe('a running stream', () => {
  let stubs;
  let rest;

  beforeAll(async () => {
    const order = {
      template: 'order {{ .Index }}',
      correlationId: 'id-{{ .Index }}',
      replyTo: 'REPLIES',
      priority: 6,
      properties: { n: '{{ .Index }}' },
    };
    stubs = await startStubs(
      manifest({
        orders: { queue: 'ORDERS', perMinute: 60_000, count: 20, ...order },
        filler: { queue: 'FILLER', perMinute: 0.1, kbSize: 2, transport: 'rest' },
        seeded: {
          queue: 'SEEDED',
          perMinute: 0.1,
          count: 2,
          generate: { jsonSchema: { type: 'string', format: 'uuid' }, seed: 1 },
        },
      }),
    );
    rest = restClient(stubs.fields('mq'));
  });

  it('puts its count of messages, and finishes', async () => {
    await eventually(async () =>
      expect(await stubs.status('orders')).toMatchObject({
        state: 'finished',
        stats: { sent: 20, failed: 0 },
      }),
    );
    expect((await rest.get('ORDERS')).headers).toMatchObject({
      'ibm-mq-md-correlationid': 'id-0',
      'ibm-mq-md-replyto': expect.stringMatching(/^REPLIES/),
      'ibm-mq-md-priority': '6',
      'ibm-mq-usr': 'n;"0";string',
    });
    expect(await rest.drain('ORDERS')).toEqual(
      Array.from({ length: 19 }, (_, index) => `order ${index + 1}`),
    );
  });

  it('keeps its count of bytes through a crash', async () => {
    await stubs.crash('orders');
    const bytes = 10 * 'order 0'.length + 10 * 'order 10'.length;
    expect((await stubs.status('orders')).stats).toMatchObject({ sent: 20, bytes });
  });

  it('has put its first message when "up" returns', async () => {
    expect(await rest.drain('FILLER')).toEqual([expect.stringMatching(/^[A-Z0-9]{2048}$/)]);
  });

  it('does not begin seeded data again at a new rate', async () => {
    await stubs.tune('seeded', { perMinute: 600 });
    const [first, second] = [await rest.get('SEEDED'), await rest.get('SEEDED', 'wait=30000')];
    expect([first.status, second.status]).toEqual([200, 200]);
    expect(second.body).not.toBe(first.body);
  });

  it('changes its rate and size', async () => {
    await stubs.tune('filler', { perMinute: 600, kbSize: 10 });
    expect((await rest.get('FILLER', 'wait=30000')).body).toHaveLength(10);
    await expect(stubs.tune('orders', { kbSize: 10 })).rejects.toThrow(
      'This stream has a body of its own, so "kbSize" does not apply.',
    );
  });
});

it('fails "up" when its first message is refused', async () => {
  const tooLarge = manifest(
    { large: { queue: 'SMALL', kbSize: 2 } },
    { queues: [{ name: 'SMALL', maxMessageSize: '1KB' }] },
  );
  await expect(startStubs(tooLarge)).rejects.toThrow(/Cannot put on SMALL.*2030/);
});

it('makes each message from the seed and its index alone', () => {
  function bodies(indexes) {
    const make = compileMessages({ content: { template: '{{ .Uuid }} {{ randInt 0 99 }}' } }, { seed: 1 });
    return indexes.map((index) => make(index).body);
  }
  const [first, second] = bodies([0, 1]);
  expect(first).not.toBe(second);
  expect(bodies([1, 0])).toEqual([second, first]);
});

it.each([
  [{ queue: 'ORDER' }, 'The mq stub lists no queue "ORDER". Did you mean "ORDERS"?'],
  [{ replyTo: 'REPLY' }, 'The mq stub lists no queue "REPLY".'],
  [{ body: 'a', kbSize: 1 }, 'Give only one of "body" and "kbSize".'],
  [{ kbSize: 0 }, 'Expected a size in KiB above 0 and up to 100MB'],
  [{ template: '{{ .index }}' }, `template: A stream's template has no field "index". Did you mean "Index"?`],
  [{ hex: '{{ printf "%02x" .N }}' }, `hex: A stream's template has no field "N".`],
  [{ correlationId: '{{ .UUID }}' }, `correlationId: A stream's template has no field "UUID".`],
  [{ properties: { n: '{{ .Idx }}' } }, `properties.n: A stream's template has no field "Idx".`],
  [{ hex: '00', transport: 'rest' }, 'The rest transport cannot carry bytes.'],
])('refuses %j', async (keys, problem) => {
  expect((await problemsOf(manifest({ s: { queue: 'ORDERS', ...keys } }))).join('\n')).toContain(problem);
});
