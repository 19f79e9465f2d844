// Two copies of every worker under the same steady load, for SOAK_MINUTES (20). One copy's workers are killed
// at random. The other's are left alone, because a restart would hide a leak.
// A run of a few minutes takes the growth of young heaps for a leak, and may miss on memory.
import { BODY_KB } from './soak/manifest.js';
import { Trial } from './soak/trial.js';
import { median } from './support/figures.js';

const MINUTES = Number(process.env.SOAK_MINUTES ?? 20);
/** Of the disk, the MQ journal may take 16 MiB, the live objects 6, and the history, series and ledger the rest. */
const ALLOWED = { memoryMb: 10, openFiles: 10, diskMb: 48 };

/** The last quarter against the second. The first is for heaps and histories to fill. */
function growthOf(samples, gauge) {
  const quarter = Math.floor(samples.length / 4);
  const level = (part) => median(part.map((sample) => sample[gauge]));
  const [before, after] = [level(samples.slice(quarter, 2 * quarter)), level(samples.slice(-quarter))];
  return { before, after, growth: after - before };
}

function flatness(title, watched, gauge, unit) {
  const all = watched.map(({ name, samples }) => ({ name, ...growthOf(samples, gauge) }));
  console.error(`${title}:`, all.map((one) => `${one.name} ${one.growth.toFixed(1)}`).join(', '));
  const { name, before, after, growth } = all.toSorted((a, b) => b.growth - a.growth)[0];
  return {
    title: `${title}, of the one of ${watched.length} processes that grew most`,
    measured: `${name}: from ${before.toFixed(0)} to ${after.toFixed(0)}${unit}`,
    target: `at most ${ALLOWED[gauge]}${unit} more`,
    met: growth <= ALLOWED[gauge],
  };
}

/** A run that stored too little to pass the bound shows nothing, and so misses. */
function disk(calm, rough) {
  const peakMb = Math.max(calm.peakDiskMb, rough.peakDiskMb);
  const storedMb = (rough.loads.reduce((sum, { stored = 0 }) => sum + stored, 0) * BODY_KB) / 1024;
  return {
    title: 'Disk of one environment, at its peak',
    measured: `${peakMb.toFixed(0)} MiB, of ${storedMb.toFixed(0)} MiB stored in all`,
    target: `at most ${ALLOWED.diskMb} MiB, of more than that`,
    met: peakMb <= ALLOWED.diskMb && storedMb > ALLOWED.diskMb,
  };
}

function losses(calm, rough) {
  return Object.entries(rough.counts).map(([title, killed]) => {
    const both = [killed, calm.counts[title]];
    const [withKills, without] = both.map(({ lost, acknowledged }) => `${lost} of ${acknowledged}`);
    return {
      title,
      measured: `${withKills} lost with kills, ${without} without`,
      target: 'none lost',
      met: both.every(({ lost, acknowledged }) => lost === 0 && acknowledged > 0),
    };
  });
}

function survival(calm, rough) {
  const down = [...calm.down, ...rough.down];
  return [
    {
      title: `\`kill -9\` of a worker, over ${MINUTES} minutes`,
      measured: `${rough.kills} kills, ${rough.restarts} restarts, ${down.join(' and ') || 'none'} left down`,
      target: 'one restart a kill',
      met: rough.kills > 0 && rough.restarts === rough.kills && down.length === 0,
    },
    {
      title: 'The workers that were left alone',
      measured: `${calm.restarts} restarts, ${calm.failed} failed calls`,
      target: 'none of either',
      met: calm.restarts + calm.failed === 0,
    },
  ];
}

export default async function measure() {
  if (!(MINUTES >= 0.5)) throw new Error('SOAK_MINUTES must be a number of 0.5 or more.');
  const trials = [new Trial({ killing: false }), new Trial({ killing: true })];
  const [calm, rough] = trials;
  const each = (work) => Promise.all(trials.map(work));
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), MINUTES * 60_000);
  process.once('SIGINT', () => stop.abort(new Error('The soak was interrupted.')));
  try {
    for (const trial of trials) await trial.start(MINUTES * 60);
    timer.refresh();
    await each((trial) => trial.run(stop.signal));
    if (stop.signal.reason.name !== 'AbortError') throw stop.signal.reason;
    await each((trial) => trial.audit());
    const watched = [...calm.watched, ...rough.watched];
    return [
      ...survival(calm, rough),
      flatness('Resident memory', watched, 'memoryMb', ' MiB'),
      flatness('Open files', watched, 'openFiles', ''),
      disk(calm, rough),
      ...losses(calm, rough),
    ];
  } finally {
    clearTimeout(timer);
    stop.abort();
    await each((trial) => trial.remove());
  }
}
