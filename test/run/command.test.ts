import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { stubctl } from '../support/cli.js';
import { isRunning } from '../support/processes.js';
import { eventually } from '../support/stubs.js';
import { idle, workspace } from './support.js';

const people = {
  kind: 'http',
  mocks: [{ request: { method: 'GET', path: '/' }, response: { body: 'Ada' } }],
};
const WAITS = ['sh', '-c', 'sleep 600 & echo $! > child.pid; echo started; wait'];

async function waiting(space, ...args) {
  const run = space.launch('run', ...args, '--', ...WAITS);
  await eventually(() => expect(run.output.stdout).toContain('started'));
  return { ...run, childPid: Number(space.read('child.pid')) };
}

describe.concurrent('run -- COMMAND', () => {
  it('gives it the variables and its words as they are, prints the report, and exits with its code', async () => {
    const space = workspace({ stubs: { people } });
    const script = `fetch(process.env.STUB_PEOPLE_URL).then(async (response) => {
      console.log(await response.text(), process.argv.slice(1), fs.readFileSync(0, 'utf8'));
      process.exit(7);
    })`;
    const words = ['run', '--', 'node', '-e', script, '--', '--help', '$HOME; x'];
    const { code, stdout } = await stubctl(words, { ...space.options, input: 'typed' });
    expect(stdout).toContain("Ada [ '--help', '$HOME; x' ] typed\n");
    expect(stdout).toMatch(/people +kept up +1 /);
    expect({ code, traces: space.traces() }).toEqual({ code: 7, traces: [] });
    expect(space.read('stubctl-results/.gitignore')).toBe('*\n');
  });

  it.each(['SIGINT', 'SIGTERM'])(
    'leaves nothing after %s, even with --keep, and still runs "after"',
    async (signal) => {
      const space = workspace({ stubs: { idle }, suites: { a: { test: 'true', after: 'touch tidied' } } });
      const { child, result, childPid } = await waiting(space, 'a', '--keep');
      child.kill(signal);
      expect(await result).toMatchObject({
        code: 1,
        stderr: expect.stringMatching(/Error: Interrupted\.\n$/),
      });
      expect([space.traces(), isRunning(childPid), space.read('tidied')]).toEqual([[], false, '']);
    },
  );

  it('leaves nothing after SIGKILL either', async () => {
    const space = workspace({ stubs: { idle } });
    const { child, childPid } = await waiting(space);
    child.kill('SIGKILL');
    await eventually(() => expect([space.traces(), isRunning(childPid)]).toEqual([[], false]));
  });

  it('leaves nothing when interrupted while the stubs start', async () => {
    const space = workspace({
      stubs: { app: { kind: 'service', command: 'touch began; sleep 600', ready: 'file:never' } },
    });
    const { child, result } = space.launch('run', '--', 'true');
    await eventually(() => space.read('began'));
    child.kill('SIGINT');
    expect([(await result).code, space.traces()]).toEqual([1, []]);
  });

  it('ends the command and what it started at the time-out', async () => {
    const space = workspace({ stubs: { idle } });
    const { code, suites } = await space.run('--timeout', '5s', '--', ...WAITS);
    expect([code, suites[0].reason]).toEqual([1, 'It timed out after 5s.']);
    expect([space.traces(), isRunning(Number(space.read('child.pid')))]).toEqual([[], false]);
  });

  it('says when there is no such program', async () => {
    const { code, stderr } = await workspace({ stubs: { idle } }).stubctl('run', '--', 'no-such-program');
    expect([code, stderr]).toEqual([127, expect.stringContaining('There is no program "no-such-program".')]);
  });

  it('with --keep leaves a failed one up, and says how to remove it', async () => {
    const space = workspace({ stubs: { idle } });
    const { stderr } = await space.stubctl('run', '--keep', '--', 'false');
    const [, flags] = /Remove it with: stubctl down --volumes (.*)/.exec(stderr);
    expect((await space.stubctl('status', ...flags.split(' '))).stdout).toMatch(/idle +service +ready/);
    await space.stubctl('down', '--volumes', '--no-report', ...flags.split(' '));
    expect(space.traces()).toEqual([]);
  });

  it('refuses what the runtime cannot run before it starts or writes anything', async () => {
    const suites = { fine: { test: 'touch ran' }, boxed: { test: { image: 'grafana/k6' } } };
    const space = workspace({ stubs: { idle }, suites });
    const { code, stderr } = await space.stubctl('run');
    expect([code, stderr]).toEqual([2, expect.stringContaining('"grafana/k6" has no "command"')]);
    expect([readdirSync(space.cwd), existsSync(join(space.home, 'local'))]).toEqual([['stubs.yml'], false]);
  });
});
