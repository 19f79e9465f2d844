// Finding one message by its correlation id must not slow down as a queue fills.
import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { text } from 'node:stream/consumers';
import rhea from 'rhea';
import { inTurns, median, medianOf, medianRatio, timeMs } from './support/figures.js';
import { SERVER_CORE } from './support/processes.js';
import { workspace } from './support/stubs.js';

const DEPTHS = { shallow: 10_000, deep: 100_000 };
const GETS = 300;
const ROUNDS = 5;
const QUEUE = 'REPLIES';

async function put(sender, ids) {
  let accepted = 0;
  const done = new Promise((resolve) => sender.on('accepted', () => ++accepted === ids.length && resolve()));
  for (const [index, id] of ids.entries()) {
    // rhea learns that its credit is spent only when it has written.
    if (index % 200 === 0) await new Promise(setImmediate);
    while (!sender.sendable()) await once(sender, 'sendable');
    sender.send({ correlation_id: id, body: id.padEnd(256) });
  }
  await done;
  sender.removeAllListeners('accepted');
}

/** One engine, filled to its depth. Each way to get gives the body of the message. */
async function engine(env, name) {
  const field = (key) => env[`STUB_${name.toUpperCase()}_${key}`];
  const { hostname: host, port } = new URL(field('AMQP_URL'));
  const connection = rhea.connect({
    host,
    port,
    username: field('USER'),
    password: field('PASSWORD'),
    reconnect: false,
  });
  const sender = connection.open_sender(QUEUE);
  const ids = Array.from({ length: DEPTHS[name] }, (_, index) => `order-${index}`);
  await put(sender, ids);

  const agent = new Agent({ keepAlive: true });
  const options = {
    agent,
    method: 'DELETE',
    auth: `${field('USER')}:${field('PASSWORD')}`,
    headers: { 'ibm-mq-rest-csrf-token': '' },
  };
  const ways = {
    async REST(id) {
      const url = `${field('REST_URL')}/v3/messaging/qmgr/QM1/queue/${QUEUE}/message?correlationId=${id}`;
      return text((await once(request(url, options).end(), 'response'))[0]);
    },
    async AMQP(id) {
      const filter = rhea.filter.selector(`JMSCorrelationID = '${id}'`);
      const receiver = connection.open_receiver({ source: { address: QUEUE, filter } });
      const [{ message }] = await once(receiver, 'message');
      receiver.close();
      await once(receiver, 'receiver_close');
      return message.body;
    },
  };

  /** The median time of gets from all over the queue, which is then filled up again. */
  async function getMs(way) {
    const wanted = Array.from({ length: GETS }, (_, index) => ids[Math.floor((index * ids.length) / GETS)]);
    const times = [];
    for (const id of wanted) {
      const get = async () => {
        if ((await ways[way](id)).trim() !== id) throw new Error(`${way} did not find ${id}.`);
      };
      times.push(await timeMs(get));
    }
    await put(sender, wanted);
    for (const id of wanted) ids.push(...ids.splice(ids.indexOf(id), 1));
    return median(times);
  }

  function close() {
    connection.close();
    agent.destroy();
  }
  return { getMs, close };
}

export default async function measure() {
  const stub = { kind: 'mq', queues: [QUEUE] };
  const stubs = workspace({ manifest: { stubs: { shallow: stub, deep: stub } }, cores: SERVER_CORE });
  try {
    await stubs.stubctl('up');
    const env = await stubs.json('env');
    const [shallow, deep] = [await engine(env, 'shallow'), await engine(env, 'deep')];
    const results = [];
    for (const way of ['REST', 'AMQP']) {
      const rounds = await inTurns(ROUNDS, {
        shallow: () => shallow.getMs(way),
        deep: () => deep.getMs(way),
      });
      const ratio = medianRatio(rounds, 'deep', 'shallow');
      const [deepMs, shallowMs] = ['deep', 'shallow'].map((name) => medianOf(rounds, name).toFixed(2));
      results.push({
        title: `Get by correlation id over ${way}, among 100,000 and 10,000 messages`,
        measured: `${deepMs} ms and ${shallowMs} ms (${ratio.toFixed(2)}x)`,
        target: 'within 2x',
        met: ratio <= 2,
      });
    }
    for (const client of [shallow, deep]) client.close();
    return results;
  } finally {
    await stubs.remove();
  }
}
