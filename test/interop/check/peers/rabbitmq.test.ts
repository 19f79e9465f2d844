import { beforeAll, expect, it } from 'vitest';
import { complaint } from '../../../check/peers/support.js';
import { failures, passes, withSensors, withSteps } from '../../../check/support.js';
import { PASSWORD, startRabbitmq, WRONG } from './servers.js';

let server;
beforeAll(async () => {
  server = await startRabbitmq();
});

const rabbit = (keys) => ({
  type: 'rabbitmq',
  addrs: `amqp://127.0.0.1:${server.port}`,
  user: 'app',
  password: PASSWORD,
  ...keys,
});
const publish = (route, ...values) =>
  rabbit({ clientType: 'publisher', ...route, messages: values.map((value) => ({ value })) });

it('sends and takes messages with their properties, and leaves those past the limit untouched', () => {
  const queue = { qName: 'work', durable: true };
  const first = {
    value: { a: 'b' },
    contentType: 'application/json',
    contentEncoding: 'utf8',
    persistent: true,
    headers: { myHeader: 'mine' },
  };
  return passes(
    withSteps(
      rabbit({ ...queue, clientType: 'publisher', messages: [first, { value: 'two' }, { value: 'three' }] }),
      rabbit({
        ...queue,
        clientType: 'subscriber',
        messageLimit: 2,
        assertions: [
          'result.bodyjson.bodyjson0.a ShouldEqual b',
          'result.headers.headers0.myheader ShouldEqual mine',
          'result.messages.messages0.contenttype ShouldEqual application/json',
          'result.messages.messages0.ContentEncoding ShouldEqual utf8',
          'result.messages.messages0.deliverymode ShouldEqual 2',
          'result.body.body1 ShouldEqual two',
        ],
      }),
      rabbit({
        ...queue,
        clientType: 'subscriber',
        assertions: [
          'result.body.body0 ShouldEqual three',
          'result.messages.messages0.redelivered ShouldBeFalse',
        ],
      }),
    ),
  );
});

it('takes the login from the address when the variables for it are empty', () =>
  passes(`
    vars: { user: , password: , exchange: }
    testcases:
      - steps:
          - type: rabbitmq
            addrs: amqp://app:${encodeURIComponent(PASSWORD)}@127.0.0.1:${server.port}
            user: "{{.user}}"
            password: "{{.password}}"
            exchange: "{{.exchange}}"
            clientType: publisher
            qName: plain
            messages: [{ value: x }]`));

it('answers a client as a server', () => {
  const asks = { clientType: 'client', messages: [{ value: 'ping', correlationId: 'c1', messageId: 'm1' }] };
  const answers = { clientType: 'server', messages: [{ value: 'pong' }] };
  const replied = [
    'result.body.body0 ShouldEqual pong',
    'result.headers.headers0.x-request-messageid ShouldEqual m1',
    'result.messages.messages0.correlationid ShouldEqual c1',
  ];
  return Promise.all([
    passes(withSteps(rabbit({ qName: 'rpc', ...asks, assertions: replied }))),
    passes(
      withSteps(rabbit({ qName: 'rpc', ...answers, assertions: ['result.body.body0 ShouldEqual ping'] })),
    ),
  ]);
});

it('senses what an exchange routes to it, and nothing else', async () => {
  const route = (routingKey) => ({ exchange: 'events', exchangeType: 'topic', routingKey });
  const assertions = ['result.routingkey ShouldEqual order.paid', 'result.bodyjson.id ShouldEqual 7'];
  await passes(
    withSensors(rabbit({ ...route('order.*'), assertions }), publish(route('order.paid'), { id: 7 })),
  );
  await passes(
    withSensors(
      rabbit({ ...route('order.*'), avoid: true, timeout: '100ms' }),
      publish(route('stock.low'), 'x'),
    ),
  );
});

it('fails on a wrong password, a queue that is declared otherwise, and a time-out', async () => {
  expect(await complaint({ ...publish({ qName: 'q' }, 'x'), password: WRONG }, { secrets: [WRONG] })).toMatch(
    /Cannot connect to RabbitMQ at .*ACCESS.REFUSED/,
  );
  await passes(withSteps(publish({ qName: 'kept', durable: true }, 'x')));
  expect(await complaint(publish({ qName: 'kept' }, 'x'))).toContain("inequivalent arg 'durable'");
  expect(await complaint(rabbit({ clientType: 'subscriber', qName: 'quiet', timeout: '200ms' }))).toContain(
    'Timed out after 200ms.',
  );
});

it('fails a sensor that avoids, when the broker goes', async () => {
  const script = `kill -9 ${server.pid}`;
  expect(await failures(withSensors(rabbit({ qName: 'quiet', avoid: true }), { script }))).toEqual([
    expect.stringMatching(/close|ECONNRESET/),
  ]);
});
