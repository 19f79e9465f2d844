import { once } from 'node:events';
import rhea from 'rhea';
import { expect, onTestFinished, test } from 'vitest';
import { decodeAmqp } from '../../../../src/stubs/mq/wire/amqp.js';
import { keepOutcomesApart, receiveBytes } from '../../../../src/stubs/mq/wire/rhea-session.js';
import { eventually } from '../../../support/stubs.js';

/** Receives `count` messages from a peer, which notes the outcomes that it is told. */
async function receive(count, prepare) {
  const told = [];
  const peer = rhea.create_container();
  peer.once('sendable', ({ sender }) => {
    for (let index = 0; index < count; index++) sender.send({ body: `message ${index}` });
  });
  for (const outcome of ['accepted', 'released', 'rejected']) peer.on(outcome, () => told.push(outcome));
  const server = peer.listen({ host: '127.0.0.1', port: 0 });
  await once(server, 'listening');
  const connection = rhea.create_container().connect({ host: '127.0.0.1', port: server.address().port });
  onTestFinished(async () => {
    connection.close();
    await once(server.close(), 'close');
  });
  const receiver = connection.open_receiver({ source: 'Q', autoaccept: false });
  prepare(receiver.session);
  const received = [];
  receiver.on('message', (context) => received.push(context));
  await eventually(() => expect(received).toHaveLength(count));
  return { received, told };
}

async function toldAfter(actions, prepare) {
  const { received, told } = await receive(actions.length, prepare);
  for (const [index, action] of actions.entries()) received[index].delivery[action]();
  await eventually(() => expect(told).toHaveLength(actions.length));
  return told;
}

test('rhea alone reports a released delivery as accepted', async () => {
  expect(await toldAfter(['accept', 'release'], () => undefined)).toEqual(['accepted', 'accepted']);
});

test('with the guard, each delivery of one tick keeps its own outcome', async () => {
  const told = await toldAfter(
    ['accept', 'release', 'accept', 'accept', 'release', 'accept'],
    keepOutcomesApart,
  );
  expect(told).toEqual(['accepted', 'released', 'accepted', 'accepted', 'released', 'accepted']);
});

test('a session can hand over the bytes of its messages', async () => {
  const { received } = await receive(1, receiveBytes);
  expect(decodeAmqp(received[0].message).body).toBe('message 0');
});
