import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { complaint } from '../../../check/peers/support.js';
import { failures, passes, withSensors, withSteps } from '../../../check/support.js';
import { PASSWORD, startKafka, WRONG } from './servers.js';

let server;
beforeAll(async () => {
  server = await startKafka();
});

const kafka = (keys) => ({ type: 'kafka', addrs: [`127.0.0.1:${server.port}`], ...keys });
const produce = (topic, ...messages) =>
  kafka({ clientType: 'producer', messages: messages.map((message) => ({ topic, ...message })) });
const consume = (topic, keys, ...assertions) =>
  kafka({ client_type: 'consumer', topics: [topic], initial_offset: 'oldest', ...keys, assertions });

/** A double: Confluent's registry is in no package repository that the tests can reach. */
async function startRegistryDouble() {
  const schemas = [];
  const registry = createServer(async (request, response) => {
    if (request.method === 'POST') schemas.push((await json(request)).schema);
    const id = Number(/^\/schemas\/ids\/(\d+)$/.exec(request.url)?.[1] ?? schemas.length);
    response.end(JSON.stringify({ id, schema: schemas[id - 1] }));
  }).listen(0, '127.0.0.1');
  await once(registry, 'listening');
  onTestFinished(() => void registry.close());
  return `http://127.0.0.1:${registry.address().port}`;
}

it('sends to a new topic, and a group goes on where its last step stopped', () => {
  const group = { groupID: 'readers', markOffset: true, messageLimit: 1 };
  const files = {
    'value.txt': 'from a file',
    'more.json': '[{"topic": "orders", "key": "c", "value": "third"}]',
  };
  return passes(
    withSteps(
      produce(
        'orders',
        { key: 'a', value: { id: 7 }, headers: { origin: 'web' } },
        { valueFile: 'value.txt' },
      ),
      kafka({ clientType: 'producer', messagesFile: 'more.json' }),
      consume(
        'orders',
        group,
        'result.err ShouldBeEmpty',
        'result.messages.__len__ ShouldEqual 1',
        'result.messagesjson.messagesjson0.value.id ShouldEqual 7',
        'result.messages.messages0.Key ShouldEqual a',
        'result.messages.messages0.headers.origin ShouldEqual web',
      ),
      consume('orders', group, 'result.messages.messages0.value ShouldEqual from a file'),
      consume(
        'orders',
        { keyFilter: 'c', messageLimit: 1 },
        'result.messages.messages0.offset ShouldEqual 2',
      ),
      consume(
        'orders',
        { keyFilter: 'none', messageLimit: 1, waitFor: '300ms' },
        'result.err ShouldBeEmpty',
        'result.messages ShouldBeEmpty',
      ),
    ),
    { files },
  );
});

it('writes and reads Avro, with a schema from a file or the registry', async () => {
  const avro = { withAVRO: true, schemaRegistryAddr: await startRegistryDouble() };
  const fields = [
    { name: 'id', type: 'long' },
    { name: 'note', type: ['null', 'string'] },
  ];
  const files = { 'order.avsc': JSON.stringify({ type: 'record', name: 'Order', fields }) };
  const first = { value: { id: 1, note: { string: 'hi' } }, avroSchemaFile: 'order.avsc' };
  await passes(
    withSteps(
      { ...produce('avro', first, { value: { id: 2, note: null } }), ...avro },
      consume(
        'avro',
        { ...avro, messageLimit: 2 },
        'result.messagesjson.messagesjson0.value.note.string ShouldEqual hi',
        'result.messagesjson.messagesjson1.value.id ShouldEqual 2',
      ),
      // The frame and the record, byte for byte.
      consume(
        'avro',
        { messageLimit: 1 },
        'result.messages.messages0.value ShouldMatchRegex ^\\x00{4}\\x01\\x02\\x02\\x04hi$',
      ),
    ),
    { files },
  );
  expect(await complaint({ ...produce('avro', { value: { id: 'x' } }), ...avro })).toContain(
    'Cannot write the value for avro in Avro.',
  );
});

it('logs in over TLS, and fails on an unknown authority or a wrong password', async () => {
  const secure = { addrs: [`127.0.0.1:${server.securePort}`], withTLS: true, withSASL: true, user: 'app' };
  const step = { ...produce('orders', { value: 'x' }), ...secure, password: PASSWORD, insecure_tls: true };
  await passes(withSteps(step));
  expect(await complaint({ ...step, insecure_tls: false }, { secrets: [PASSWORD] })).toContain('certificate');
  expect(await complaint({ ...step, password: WRONG }, { secrets: [WRONG] })).toContain(
    'Invalid username or password',
  );
});

it('fails when too few messages come in time', async () => {
  const step = consume('orders', { messageLimit: 99, timeout: '500ms' });
  expect(await complaint(step)).toContain('Timed out after 500ms.');
});

it('senses new messages only, also on a topic that is new', async () => {
  const assertions = ['result.key ShouldEqual k', 'result.bodyjson.id ShouldEqual 8'];
  const send = produce('events', { key: 'k', value: { id: 8 } });
  await passes(withSensors(kafka({ topics: ['events'], assertions }), send));
  const avoiding = (timeout) => kafka({ topics: ['events'], avoid: true, timeout });
  await passes(withSensors(avoiding('200ms'), { script: 'true' }));
  expect(await failures(withSensors(avoiding(5), send))).toEqual([expect.stringContaining('there to avoid')]);
});
