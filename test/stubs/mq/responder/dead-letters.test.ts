import { beforeAll, expect, it } from 'vitest';
import { eventually, startStubs } from '../../../support/stubs.js';
import { restClient } from '../clients.js';

let stubs;
let rest;

const counted = (counts) =>
  eventually(async () => expect((await stubs.status('responder')).stats).toMatchObject(counts));

beforeAll(async () => {
  stubs = await startStubs(`
    version: 1
    stubs:
      mq: { kind: mq, tls: { mutual: true }, queues: [IN, { name: OUT, maxDepth: 1 }, { name: DEAD, maxDepth: 1 }] }
      responder: { kind: mq-responder, from: mq, queue: IN, deadLetterQueue: DEAD, rules: [{ reply: { to: OUT } }] }
  `);
  rest = restClient(stubs.fields('mq'), stubs.tls('mq'));
});

it('answers over mutual TLS', async () => {
  await rest.put('IN', 'first');
  await counted({ replied: 1 });
});

it('dead-letters a request whose reply queue is full', async () => {
  await rest.put('IN', 'second');
  await counted({ deadLettered: 1, lastError: expect.stringContaining('2053 MQRC_Q_FULL') });
});

it('discards a non-persistent request when the dead-letter queue is full too', async () => {
  await rest.put('IN', 'third');
  await counted({ discarded: 1, inFlight: 0 });
});

it('holds a persistent one until there is room', async () => {
  await rest.put('IN', 'fourth', { 'ibm-mq-md-persistence': 'persistent' });
  await counted({ inFlight: 1, lastError: expect.stringContaining('A dead letter was refused.') });
  expect((await rest.get('DEAD')).body).toBe('second');
  expect((await rest.get('DEAD', 'wait=30000')).body).toBe('fourth');
});
