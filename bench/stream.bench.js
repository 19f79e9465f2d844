import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { inTurns, medianOf, medianRatio } from './support/figures.js';
import { CLIENT_CORE, memoryMb, run, SERVER_CORE } from './support/processes.js';
import { workspace } from './support/stubs.js';

const [WARM_MS, MEASURE_MS, CONCURRENCY] = [2000, 3000, 16];
const RATES = [10, 6000, 10_000];
const storage = { kind: 's3', buckets: ['feed'] };
const stream = (keys) => ({ kind: 's3-stream', to: 'storage', kbSize: 64, ...keys });

async function within(stubs, cores, work) {
  const place = workspace({ manifest: { stubs }, cores });
  try {
    await place.stubctl('up');
    return await work(place);
  } finally {
    await place.remove();
  }
}

/** Sleeps first, since asking takes time from the stream. */
async function finished(place, name, expectedMs) {
  for (await sleep(expectedMs); ; await sleep(1000)) {
    const status = await place.status(name);
    if (status.state === 'finished') return status;
    if (status.state === 'failed') throw new Error(`${name}: ${status.reason}`);
  }
}

const arrivalTimes = async (place, name) =>
  (await place.json('report', name, '--ledger')).map(({ time }) => Date.parse(time));

function streamAtFullSpeed(variables) {
  const external = {
    ...storage,
    engine: 'external',
    url: variables.STUB_STORAGE_URL,
    accessKey: variables.STUB_STORAGE_ACCESS_KEY,
    secretKey: variables.STUB_STORAGE_SECRET_KEY,
  };
  const totalMs = WARM_MS + MEASURE_MS;
  const feed = stream({ perMinute: 1e6, duration: `${totalMs}ms`, concurrency: CONCURRENCY });
  return within({ storage: external, feed }, CLIENT_CORE, async (place) => {
    await finished(place, 'feed', totalMs + 1000);
    const [first, ...times] = await arrivalTimes(place, 'feed');
    return (
      times.filter((time) => time >= first + WARM_MS && time < first + totalMs).length / (MEASURE_MS / 1000)
    );
  });
}

async function bareLoop(variables) {
  const script = join(import.meta.dirname, 'stream/bare-loop.js');
  const command = [process.execPath, script, ...[WARM_MS, MEASURE_MS, CONCURRENCY].map(String)];
  return Number(await run(command, { cores: CLIENT_CORE, env: { ...process.env, ...variables } }));
}

async function fullSpeed() {
  const rounds = await within({ storage }, SERVER_CORE, async (place) => {
    const variables = await place.json('env');
    return inTurns(3, { bare: () => bareLoop(variables), stream: () => streamAtFullSpeed(variables) });
  });
  const ratio = medianRatio(rounds, 'stream', 'bare');
  const [ours, theirs] = ['stream', 'bare'].map((name) => medianOf(rounds, name).toFixed(0));
  return {
    title: 'the stream at full speed, 64 KiB',
    measured: `${(ratio * 100).toFixed(0)}% (${ours} against ${theirs} a second)`,
    target: '85% of a bare SDK loop',
    met: ratio >= 0.85,
  };
}

export function largeObject() {
  return within({ storage, feed: stream({ kbSize: '2GB', count: 1 }) }, undefined, async (place) => {
    const { pid, stats } = await finished(place, 'feed', 5000);
    const peakMb = memoryMb(pid, 'VmHWM');
    return {
      title: "the stream's peak memory for a 2 GiB object",
      measured: `${peakMb.toFixed(0)} MB`,
      target: 'under 200 MB',
      met: peakMb < 200 && stats.bytes === 2 * 1024 ** 3,
    };
  });
}

/** The count alone would pass a stream that sent everything at once, so the time from first to last counts too. */
async function rateOf(place, perMinute) {
  const name = `at-${perMinute}`;
  await finished(place, name, 0);
  const times = await arrivalTimes(place, name);
  const achieved = ((times.length - 1) * 60_000) / (times.at(-1) - times[0]);
  return {
    title: `one minute at ${perMinute.toLocaleString('en-US')} a minute, 64 KiB`,
    measured: `${times.length} objects, at ${achieved.toFixed(2)} a minute`,
    target: 'within 1%',
    met: [times.length, achieved].every((figure) => Math.abs(figure / perMinute - 1) <= 0.01),
  };
}

export function rates() {
  const streams = RATES.map((perMinute) => [`at-${perMinute}`, stream({ perMinute, duration: '1m' })]);
  return within({ storage, ...Object.fromEntries(streams) }, undefined, async (place) => {
    await sleep(60_000);
    return Promise.all(RATES.map((perMinute) => rateOf(place, perMinute)));
  });
}

export default async () => [await fullSpeed(), await largeObject(), ...(await rates())];
