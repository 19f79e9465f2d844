import { beforeAll, expect, it } from 'vitest';
import { complaint } from '../../../check/peers/support.js';
import { failures, passes, withSensors, withSteps } from '../../../check/support.js';
import { PASSWORD, startMosquitto, WRONG } from './servers.js';

let server;
beforeAll(async () => {
  server = await startMosquitto();
});

const addrs = (password = PASSWORD) => `tcp://app:${encodeURIComponent(password)}@127.0.0.1:${server.port}`;
const mqtt = (keys) => ({ type: 'mqtt', addrs: addrs(), ...keys });
const publish = (...messages) => mqtt({ clientType: 'publisher', messages });

it('keeps messages for a persistent subscription, until that is released', () => {
  const kept = { clientId: 'keeper', topics: ['orders/#'], persistSubscription: true, qos: 2 };
  const order = { topic: 'orders/new', payload: { id: 7 }, qos: 2 };
  return passes(
    withSteps(
      mqtt({ ...kept, clientType: 'persistent_queue' }),
      publish(order, { topic: 'orders/paid', payload: 'text', qos: 2 }),
      mqtt({
        ...kept,
        clientType: 'subscriber',
        messageLimit: 2,
        assertions: [
          'result.error ShouldBeEmpty',
          'result.messagesjson.messagesjson0.id ShouldEqual 7',
          'result.messages.messages1 ShouldEqual text',
          'result.topics.topics1 ShouldEqual orders/paid',
        ],
      }),
      mqtt({ ...kept, clientType: 'persistent_queue', persistSubscription: false }),
      publish(order),
      mqtt({
        ...kept,
        clientType: 'subscriber',
        timeout: 100,
        assertions: ['result.messages ShouldHaveLength 0'],
      }),
    ),
  );
});

it('gives a retained message to a subscriber, but not to a sensor', async () => {
  const assertions = ['result.messages.messages0 ShouldEqual on'];
  const read = mqtt({ clientType: 'subscriber', topics: ['lamp'], assertions });
  await passes(withSteps(publish({ topic: 'lamp', payload: 'on', retained: true, qos: 1 }), read));
  await passes(withSensors(mqtt({ topics: ['lamp'], avoid: true, timeout: '100ms' }), read));
});

it('fails on a wrong password, and when too few messages come', async () => {
  const step = { ...publish({ topic: 'a' }), addrs: addrs(WRONG) };
  expect(await complaint(step, { secrets: [WRONG] })).toMatch(
    /Cannot connect to MQTT at 127.0.0.1:\d+\. .*Not authorized/,
  );
  expect(await complaint(mqtt({ clientType: 'subscriber', topics: ['quiet'], timeout: 100 }))).toContain(
    '0 of 1 messages came within 100ms.',
  );
});

it('senses a message, and fails when its connection is lost', async () => {
  const assertions = ['result.topic ShouldEqual doors/back', 'result.bodyjson.open ShouldBeTrue'];
  await passes(
    withSensors(
      mqtt({ topics: ['doors/+'], assertions }),
      publish({ topic: 'doors/back', payload: { open: true } }),
    ),
  );
  // A second client of the same name takes the session over.
  const usurper = { ...publish({ topic: 'other' }), clientId: 'watcher' };
  expect(
    await failures(withSensors(mqtt({ topics: ['doors/+'], clientId: 'watcher', avoid: true }), usurper)),
  ).toEqual([expect.stringContaining('The MQTT broker closed the connection.')]);
});
