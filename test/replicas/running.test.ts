// Replicas as real processes on one machine. test/docker/swarm has them on two.
import { beforeAll, expect, it } from 'vitest';
import { exportVariables } from '../../src/environment/exports.js';
import { setLive } from '../../src/environment/set.js';
import { ledgerOf } from '../../src/report/ledger.js';
import { prometheusText } from '../../src/report/prometheus.js';
import { reportOn } from '../../src/report/report.js';
import { stubctl } from '../support/cli.js';
import { keysIn } from '../support/storage.js';
import { eventually, startStubs } from '../support/stubs.js';

const STUBS = {
  storage: { kind: 's3', buckets: ['feed'] },
  feed: {
    kind: 's3-stream',
    to: 'storage',
    replicas: 2,
    kbSize: 1,
    perMinute: 60_000,
    count: 11,
    retain: { count: 7 },
  },
  web: { kind: 'http', replicas: 2, mocks: [{ response: { template: '{{ uuidv4 }}' } }] },
  mq: { kind: 'mq', queues: ['IN', 'OUT'] },
  answers: { kind: 'mq-responder', from: 'mq', queue: 'IN', replicas: 2, rules: [{ reply: { body: 'OK' } }] },
  orders: {
    kind: 'mq-stream',
    to: 'mq',
    queue: 'IN',
    replyTo: 'OUT',
    replicas: 2,
    perMinute: 60_000,
    count: 41,
    dependsOn: 'answers',
  },
};

let stubs;
let urls;

const finished = (name) => eventually(async () => expect((await stubs.status(name)).state).toBe('finished'));

async function ledgerKeys() {
  const keys = [];
  for await (const rows of ledgerOf(stubs.environment)) keys.push(...rows.map(({ key }) => key));
  return keys;
}

beforeAll(async () => {
  stubs = await startStubs({ seed: 7, stubs: STUBS });
  urls = (await exportVariables(stubs.environment.record)).STUB_WEB_URLS.split(',');
});

it("divides a stream's count and retention, and lists every object once", async () => {
  await finished('feed');
  const { stats, replicas } = await stubs.status('feed');
  expect(stats).toMatchObject({ sent: 11, bytes: 11 * 1024, deleted: 4 });
  expect(replicas.map((replica) => replica.stats.sent)).toEqual([6, 5]);
  const stored = await keysIn('feed', await exportVariables(stubs.environment.record));
  const keys = await ledgerKeys();
  expect([new Set(keys).size, stored.length]).toEqual([11, 7]);
  expect(keys).toEqual(expect.arrayContaining(stored));
});

it('has every message answered once, by either responder', async () => {
  await finished('orders');
  await eventually(async () => expect((await stubs.status('answers')).stats.replied).toBe(41));
  for (const { stats } of (await stubs.status('answers')).replicas) expect(stats.replied).toBeGreaterThan(0);
});

it('serves different seeded data from each replica, and counts them all', async () => {
  const bodies = await Promise.all(urls.map(async (url) => (await fetch(url)).text()));
  expect(new Set(bodies).size).toBe(2);
  expect((await stubs.status('web')).stats).toMatchObject({ requests: 2, mocks: 1 });
  await eventually(async () => {
    const report = await reportOn(stubs.environment, 'local', { stubs: ['web'] });
    expect(report.stubs[0].counts.done).toBe(2);
  });
  const metrics = await prometheusText(stubs.environment);
  expect(metrics.match(/^stubctl_done_total.*stub="web".*replica="[01]"\} 1$/gm)).toHaveLength(2);
});

it('takes a change to all replicas, and none through one admin API', async () => {
  await setLive(stubs.environment, 'web', { settings: ['fault.rate=100%', 'fault.status=503'] });
  expect(await Promise.all(urls.map(async (url) => (await fetch(url)).status))).toEqual([503, 503]);
  const refused = await fetch(`${stubs.fields('web').adminUrl}/sessions`, { method: 'POST' });
  expect([refused.status, (await refused.json()).message]).toEqual([
    409,
    expect.stringContaining('replicas'),
  ]);
});

it('names the replica in status and logs', async () => {
  const run = (...args) => stubctl([...args, '--name', stubs.name, '--runtime', 'local']);
  const [status, logs] = await Promise.all([run('status'), run('logs', 'web')]);
  expect(status.stdout).toMatch(new RegExp(`^  web\\.1 +on 127.0.0.1 +ready +${urls[1]}`, 'm'));
  expect(logs.stdout.match(/^web\.[01](?= \| .* ready$)/gm)).toEqual(['web.0', 'web.1']);
});

it('doubles no key when a seeded stream runs again with other replicas', async () => {
  const withReplicas = (replicas) => ({
    name: stubs.name,
    seed: 7,
    stubs: { ...STUBS, feed: { ...STUBS.feed, replicas } },
  });
  for (const replicas of [3, 1]) {
    stubs = await startStubs(withReplicas(replicas), { stubs: ['feed'] });
    await finished('feed');
  }
  expect(new Set(await ledgerKeys()).size).toBe(33);
});
