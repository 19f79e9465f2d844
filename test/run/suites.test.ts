import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { packageFile } from '../../src/base/package.js';
import { occupyPort } from '../support/processes.js';
import { EXAMPLE_PASSED, exampleWorkspace, idle, resultFile, statusesOf, workspace } from './support.js';

const service = (command, keys) => ({ kind: 'service', command, ...keys });

const CHECKS = `name: Sums
testcases:
  - name: right
    steps: [{ script: 'echo {{.ANSWER}}', assertions: [result.systemout ShouldEqual 42] }]
  - name: wrong
    steps: [{ script: 'echo 1', assertions: [result.systemout ShouldEqual 2] }]
`;

describe('a run of several suites', () => {
  let space;
  let run;
  const suite = (name) => run.suites.find(({ label }) => label === name);

  beforeAll(async () => {
    const taken = await occupyPort();
    const manifest = {
      stubs: {
        idle,
        fixed: service(['node', '-e', 'net.createServer().listen(process.env.PORT)'], { port: taken.port }),
        job: service('echo "made <it>"; sleep 0.2; echo from the job > "$STUBCTL_SHARED/note"', {
          once: true,
        }),
        frail: service('until [ -e "$STUBCTL_SHARED/die" ]; do sleep 0.1; done; echo out of memory; exit 9', {
          abortOnError: true,
        }),
        broken: service('echo bad config; exit 2', { ready: 'file:never' }),
      },
      suites: {
        steps: {
          stubs: 'fixed',
          waitOn: 'exit:job',
          env: { WHERE: '{{ .STUB_FIXED_HOST }}' },
          before: ['echo one $WHERE', ['echo', 'two']],
          test: 'cd "$STUBCTL_RESULTS/logs"; until [ -s job.log ]; do sleep 0.1; done; cat "$STUBCTL_SHARED/note" job.log',
          after: { command: ['node', packageFile('bin/stubctl.js'), 'logs', 'job'] },
        },
        unready: {
          stubs: 'job',
          waitOn: 'exit:job',
          before: 'exit 3',
          test: 'echo ran',
          after: ['false', 'echo tidied'],
        },
        death: { stubs: 'frail', test: 'touch "$STUBCTL_SHARED/die"; sleep 600' },
        unstarted: { stubs: 'broken', test: 'echo ran' },
        flaky: { stubs: 'idle', test: 'false', allowFailure: true },
        checks: { stubs: 'idle', env: { ANSWER: 42 }, test: { check: ['sums.yml'] } },
        later: { test: 'true', skip: true },
      },
    };
    space = workspace(manifest, { 'sums.yml': CHECKS });
    run = await space.run('--parallel', '3', '--junit', 'reports/junit.xml');
    await taken.release();
  });

  it('gives each its own verdict, fails as a whole, and leaves nothing', () => {
    expect(statusesOf(run)).toEqual({
      steps: 'passed',
      unready: 'failed',
      death: 'failed',
      unstarted: 'failed',
      flaky: 'allowed',
      checks: 'failed',
      later: 'skipped',
    });
    expect([run.format, run.code, space.traces()]).toEqual([1, 1, []]);
    expect(JSON.parse(resultFile(run, 'results.json')).suites).toEqual(run.suites);
  });

  it("runs before, test and after in turn, on a port of its own, and they see the services' files", () => {
    expect(resultFile(suite('steps'), 'output.log')).toBe(
      'one 127.0.0.1\ntwo\nfrom the job\nmade <it>\nmade <it>\n',
    );
    expect(run.stderr).toContain('steps | from the job\n');
    const kept = ['logs/job.exit-code', 'logs/fixed.exit-code', 'shared/note'];
    expect(kept.map((path) => resultFile(suite('steps'), path))).toEqual(['0\n', '143\n', 'from the job\n']);
  });

  it('skips the test after a failed "before", and runs every "after"', () => {
    expect(suite('unready')).toMatchObject({
      exitCode: 3,
      reason: '"exit 3" exited with code 3.\n"false" exited with code 1.',
    });
    expect(resultFile(suite('unready'), 'output.log')).toBe('tidied\n');
  });

  it('ends the test when a service with abortOnError dies, and shows its last lines', () => {
    expect(run.stderr).toContain(
      'death failed. "frail" exited with code 9, and it has "abortOnError".\nThe last log lines of "frail":\n  out of memory\n',
    );
  });

  it('keeps the log of a service that did not start', () => {
    expect(resultFile(suite('unstarted'), 'logs/broken.log')).toBe('bad config\n');
    expect(run.stderr.match(/bad config/g)).toHaveLength(1);
  });

  it("writes JUnit XML, with the check files' own cases", () => {
    const xml = space.read('reports/junit.xml');
    expect(xml).toBe(resultFile(run, 'junit.xml'));
    expect(xml).toContain('<testsuites tests="9" failures="3" errors="2" skipped="2"');
    expect(xml).toMatch(/<testcase name="Sums: right" classname="checks" time="[\d.]+"\/>/);
    expect(xml).toMatch(/<testcase name="Sums: wrong".*\n +<failure message="sums\.yml:6: /);
    expect(xml).toContain('made &lt;it&gt;');
  });

  it('passes when only an allowed failure fails, and wipes no earlier results', async () => {
    const { code, stdout } = await space.stubctl('run', 'flaky');
    expect([code, stdout]).toEqual([
      0,
      expect.stringMatching(/flaky +allowed .*"false" exited with code 1\.\n\n0 passed, 1 allowed to fail/),
    ]);
    expect(readdirSync(join(space.cwd, 'stubctl-results'))).toHaveLength(3);
  });

  it('lists what would run', async () => {
    expect((await space.stubctl('run', '--list', 'steps', 'checks')).stdout.split('\n')).toEqual([
      expect.stringMatching(/^SUITE +STATE +TAGS +STUBS +TEST$/),
      expect.stringMatching(/^steps +fixed, job +cd /),
      expect.stringMatching(/^checks +idle +check sums\.yml$/),
      '',
    ]);
  });
});

it('passes the example in a 2 by 2 matrix, in parallel', async () => {
  const space = exampleWorkspace();
  const run = await space.run('--parallel', '4');
  expect(statusesOf(run), run.stderr).toEqual(EXAMPLE_PASSED);
  expect(new Set(run.suites.map(({ environment }) => environment.name)).size).toBe(4);
  expect([run.code, space.traces()]).toEqual([0, []]);
}, 180_000);
