import { beforeAll, expect, test } from 'vitest';
import { restClient } from '../../stubs/mq/clients.js';
import { startStubs } from '../../support/stubs.js';
import { java } from './java.js';

/** What each method of Scenarios.java must see. A number after a text is its delivery count. */
const EXPECTED = {
  bodies: '[2500000, 9223372036854775807, 7, 42]',
  temporaryQueue: '[true, true]',
  selectors: '[c1, end, e1, end, b1, end, d1, end, a1, end]',
  browsing: '[a1, b1, a1, b1, end]',
  clientAcknowledge: '[b1, b2, prefetched1, end]',
  transactedSend: '[end, kept1, end]',
  transactedReceive: '[a1, a2, true, b1, b2, c1, end]',
  fullQueue: '[true, true, a1, end]',
  priorityAndExpiry: '[high1, low1, end]',
  refusals: '[InvalidDestinationException, InvalidDestinationException, JMSSecurityException]',
  fromRest: '[grüß, order-7, 5, 6]',
  spring: '[attempt2, a1, b1, c1]',
};

let stubs;
let rest;
let requestId;
let seen;

beforeAll(async () => {
  const names = Object.keys(EXPECTED);
  const queues = [...names, 'REPLIES'].map((name) => ({ name, maxDepth: name === 'fullQueue' ? 1 : 100 }));
  stubs = await startStubs({ stubs: { mq: { kind: 'mq', queues } } });
  rest = restClient(stubs.fields('mq'));
  const { headers } = await rest.put('fromRest', 'grüß', {
    'ibm-mq-md-correlationId': 'order-7',
    'ibm-mq-md-replyTo': 'REPLIES',
    'ibm-mq-md-priority': '6',
    'ibm-mq-usr': 'n;5;integer',
  });
  requestId = headers['ibm-mq-md-messageid'];
  const output = await java('test/interop/mq/Scenarios.java', names, stubs.fields('mq'));
  seen = Object.fromEntries(output.split('\n').map((line) => line.split(/: (.*)/)));
});

test.each(Object.entries(EXPECTED))('Qpid JMS: %s', (name, expected) => {
  expect(seen[name]).toBe(expected);
});

test("a JMS reply is found over REST by the request's id", async () => {
  expect(await rest.get('REPLIES', `correlationId=${requestId}`)).toMatchObject({
    body: 'from JMS',
    headers: { 'ibm-mq-usr': 'price;2;double', 'ibm-mq-md-persistence': 'persistent' },
  });
});

test('nothing is left behind', async () => {
  const { queues } = await stubs.control('mq', '/queues');
  expect(
    queues.filter(({ name, depth, temporary }) => temporary || (depth > 0 && name !== 'REPLIES')),
  ).toEqual([]);
});
