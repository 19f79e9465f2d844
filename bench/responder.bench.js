// Request and reply through a responder, with one rhea client. The client, the broker and the responder share the cores.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import rhea from 'rhea';
import { startArtemis } from '../test/interop/responder/artemis.js';
import { inTurns, medianOf, medianRatio, percentile } from './support/figures.js';
import { workspace } from './support/stubs.js';

const QUEUES = ['REQUESTS', 'REPLIES'];
const IN_FLIGHT = 200;
const ROUND_MS = 3000;
/** Long enough for the JVM to compile Artemis. */
const WARM_UP_MS = 12_000;
const DELAYED = { perSecond: 1000, seconds: 10, delayMs: 200, allowedMs: 225 };
const MANY = 100_000;
const QUIET_MS = 5000;

const rules = [
  {
    match: { body: { matcher: 'ShouldStartWith', value: 'slow' } },
    reply: { template: 'Re: {{ .Message.Body }}', delay: `${DELAYED.delayMs}ms` },
  },
  { reply: { template: 'Re: {{ .Message.Body }}' } },
];

/** Checks every reply against its request. */
class Requester {
  sent = 0;
  waiting = new Map();
  faults = { doubled: 0, miscorrelated: 0 };
  onReply = () => undefined;

  async connect({ STUB_MQ_AMQP_URL: url, STUB_MQ_USER: username, STUB_MQ_PASSWORD: password }) {
    const { hostname: host, port } = new URL(url);
    const options = { host, port, username, password, reconnect: false, session_buffer_size: 20_000 };
    this.connection = rhea.create_container().connect(options);
    this.connection.open_receiver('REPLIES').on('message', ({ message }) => this.check(message));
    this.sender = this.connection.open_sender('REQUESTS');
    await once(this.sender, 'sendable');
    return this;
  }

  send(word, dueMs = performance.now()) {
    const id = `id-${this.sent++}`;
    const body = `${word} ${id} `.padEnd(200, 'x');
    this.waiting.set(id, { body, dueMs });
    this.sender.send({ message_id: id, reply_to: 'REPLIES', body });
  }

  check({ correlation_id: id, body }) {
    const request = this.waiting.get(id);
    this.waiting.delete(id);
    if (!request) this.faults.doubled++;
    else if (body !== `Re: ${request.body}`) this.faults.miscorrelated++;
    if (request) this.onReply(performance.now() - request.dueMs);
  }

  /** Waits for as long as replies keep coming, and gives how many never did. */
  async lost() {
    for (let seen = -1, sinceMs = 0; this.waiting.size > 0; await sleep(5)) {
      const answered = this.sent - this.waiting.size;
      if (answered !== seen) [seen, sinceMs] = [answered, performance.now()];
      else if (performance.now() - sinceMs > QUIET_MS) break;
    }
    return this.waiting.size;
  }

  /** Keeps a fixed number of requests in flight for as long as `more` says. */
  async flood(more) {
    const [first, startedMs] = [this.sent, performance.now()];
    this.onReply = () => more(this.sent - first, performance.now() - startedMs) && this.send('fast');
    for (let count = 0; count < IN_FLIGHT; count++) this.send('fast');
    const lost = await this.lost();
    return {
      lost,
      perSecond: Math.round(((this.sent - first - lost) * 1000) / (performance.now() - startedMs)),
    };
  }

  async rate(forMs) {
    return (await this.flood((_, elapsedMs) => elapsedMs < forMs)).perSecond;
  }

  /** Times count from when each request was due, so a client that falls behind hides nothing. */
  async paced({ perSecond, seconds }) {
    const [times, startedMs] = [[], performance.now()];
    this.onReply = (ms) => times.push(ms);
    for (let index = 0; index < perSecond * seconds; index++) {
      const dueMs = startedMs + (index * 1000) / perSecond;
      while (performance.now() < dueMs) await sleep(1);
      this.send('slow', dueMs);
    }
    const lost = await this.lost();
    return { lost, p50: percentile(times, 0.5), p99: percentile(times, 0.99) };
  }
}

async function through(mq, cleanUps) {
  const responder = { kind: 'mq-responder', from: 'mq', queue: 'REQUESTS', rules };
  const place = workspace({
    manifest: { version: 1, stubs: { mq: { kind: 'mq', queues: QUEUES, ...mq }, responder } },
  });
  cleanUps.push(place.remove);
  await place.stubctl('up');
  const requester = await new Requester().connect(JSON.parse(await place.stubctl('env', '--format', 'json')));
  cleanUps.push(() => {
    requester.connection.close();
    return once(requester.connection, 'connection_close');
  });
  return requester;
}

async function roundTrips(ours, cleanUps) {
  const artemis = await startArtemis(QUEUES);
  cleanUps.push(artemis.stop);
  const theirs = await through(artemis.mq, cleanUps);
  await theirs.rate(WARM_UP_MS);
  const rounds = await inTurns(5, {
    embedded: () => ours.rate(ROUND_MS),
    artemis: () => theirs.rate(ROUND_MS),
  });
  const ratio = medianRatio(rounds, 'embedded', 'artemis');
  return {
    title: `Round trips a second, ${IN_FLIGHT} in flight: embedded engine against Artemis`,
    measured: `${medianOf(rounds, 'embedded')} against ${medianOf(rounds, 'artemis')}: ${ratio.toFixed(2)} times`,
    target: 'at least 1.00 times',
    met: ratio >= 1,
  };
}

async function many(ours) {
  const { lost, perSecond } = await ours.flood((sent) => sent < MANY);
  await sleep(500);
  const { doubled, miscorrelated } = ours.faults;
  return {
    title: '100,000 requests',
    measured: `${lost} lost, ${doubled} doubled, ${miscorrelated} miscorrelated, at ${perSecond} a second`,
    target: 'none of each',
    met: lost + doubled + miscorrelated === 0,
  };
}

async function delayed(ours) {
  const { lost, p50, p99 } = await ours.paced(DELAYED);
  return {
    title: '1,000 requests a second with a 200 ms delay',
    measured: `p50 ${p50.toFixed(1)} ms, p99 ${p99.toFixed(1)} ms, ${lost} lost`,
    target: `p99 within ${DELAYED.allowedMs} ms`,
    met: lost === 0 && p99 <= DELAYED.allowedMs,
  };
}

export default async function measure() {
  const cleanUps = [];
  try {
    const ours = await through({}, cleanUps);
    return [await many(ours), await delayed(ours), await roundTrips(ours, cleanUps)];
  } finally {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  }
}
