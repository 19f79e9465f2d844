import { inTurns, medianOf, medianRatio, timeMs } from './support/figures.js';
import { workspace } from './support/stubs.js';

/** Most of the time is the set-up's sleep, which does not drift. */
const ROUNDS = 1;
const SUITES = 8;
const TARGET = 3;

const stubs = {
  storage: { kind: 's3', buckets: ['inbox'] },
  app: {
    kind: 'service',
    command: ['node', '-e', 'http.createServer((_, response) => response.end()).listen(process.env.PORT)'],
    port: 'auto',
    dependsOn: 'storage',
  },
};
const SET_UP = ['sleep 5', 'head -c 10000000 /dev/urandom > "$STUBCTL_SHARED/seed"'];
const test = 'test -s "$STUBCTL_SHARED/seed"';

const suites = (tag, keys) =>
  Array.from({ length: SUITES }, (_, index) => [`${tag}-${index}`, { ...keys, test, tags: tag }]);

/** One suite at a time, on the local runtime. The saved side builds its state in the run, and then has it. */
export default async function measure() {
  const manifest = {
    stubs,
    states: { seeded: { setup: SET_UP } },
    suites: Object.fromEntries([
      ...suites('saved', { state: 'seeded' }),
      ...suites('plain', { before: SET_UP }),
    ]),
  };
  const { stubctl, remove } = workspace({ manifest });
  const run = (...args) => timeMs(() => stubctl('run', ...args));
  try {
    const rounds = await inTurns(ROUNDS, {
      plain: () => run('--tag', 'plain'),
      built: () => run('--tag', 'saved', '--no-cache'),
      cached: () => run('--tag', 'saved'),
    });
    const seconds = (name) => `${(medianOf(rounds, name) / 1000).toFixed(1)} s`;
    const titles = { built: 'with the state built in the run', cached: 'with the state saved before' };
    return Object.entries(titles).map(([name, title]) => {
      const ratio = medianRatio(rounds, 'plain', name);
      return {
        title: `${SUITES} suites that share a 5 s set-up, ${title}`,
        measured: `${ratio.toFixed(1)} times as quick as without (${seconds(name)} against ${seconds('plain')})`,
        target: `${TARGET} or more`,
        met: ratio >= TARGET,
      };
    });
  } finally {
    await remove();
  }
}
