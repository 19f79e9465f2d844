import { readdirSync, rmSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { resultFile, statusesOf, workspace } from './support.js';

/** Keeps what is posted in a volume, and answers with all of it. */
const NOTES = `
  const { env } = process;
  const [fs, file] = [require('fs'), env.STUBCTL_VOLUME_NOTES + '/notes'];
  require('http').createServer((request, response) => {
    fs.appendFileSync(file, request.url.slice(1));
    response.end(fs.readFileSync(file));
  }).listen(env.PORT, env.STUBCTL_BIND);`;
const NOTE = 'fetch(process.env.STUB_DB_URL + "/" + process.argv[2]).then((r) => r.text()).then(console.log)';

const manifest = {
  stubs: {
    migrate: {
      kind: 'service',
      once: true,
      command: 'echo migrate >> built.log; echo v1 > "$STUBCTL_SHARED/schema"',
    },
    db: {
      kind: 'service',
      command: 'node notes.js',
      port: 'auto',
      volumes: { notes: '/notes' },
      waitOn: 'exit:migrate',
    },
  },
  states: {
    base: { setup: ['echo base >> built.log', 'node note.js "$(cat seed/base.txt)"'], inputs: 'seed' },
    child: { from: 'base', setup: 'echo child >> built.log; sh child.sh' },
    doomed: { setup: 'exit 5', stubs: 'migrate' },
  },
  suites: {
    one: { state: 'child', test: 'node note.js 1; cat "$STUBCTL_SHARED/schema"' },
    two: { state: 'child', test: 'node note.js 2' },
    never: { state: 'doomed', test: 'true', skip: true },
  },
};
const files = {
  'notes.js': NOTES,
  'note.js': NOTE,
  'seed/base.txt': 'b',
  'child.sh': 'node note.js c',
  'built.log': '',
};

describe('saved states', () => {
  const space = workspace(manifest, files);
  const saved = () => readdirSync(join(space.home, 'states')).map((name) => join(space.home, 'states', name));

  /** What was built, and what each suite printed. */
  async function run(...args) {
    space.write('built.log', '');
    const { suites, stderr } = await space.run('--parallel', '2', ...args);
    const ran = suites.filter(({ status }) => status !== 'skipped');
    expect(
      ran.map(({ status }) => status),
      stderr,
    ).toEqual(ran.map(() => 'passed'));
    return [
      space.read('built.log').trim().split('\n').join(' '),
      ...ran.map((suite) => resultFile(suite, 'output.log')),
    ];
  }

  it('are built once each, from their parent, and every suite gets its own copy', async () => {
    expect(await run()).toEqual(['migrate base child', 'bc1\nv1\n', 'bc2\n']);
    expect(await run('two')).toEqual(['', 'bc2\n']);
    expect(saved().map((folder) => statSync(folder).mode & 0o777)).toEqual([0o700, 0o700]);
    expect(space.traces()).toEqual([]);
  });

  it('are built again when a script of theirs changes, and their parent is not', async () => {
    space.write('child.sh', 'node note.js C');
    expect(await run('two')).toEqual(['child', 'bC2\n']);
  });

  it("are built again when their parent's inputs change, and versions unused for a week go", async () => {
    const lastMonth = new Date(Date.now() - 30 * 86_400_000);
    for (const folder of saved()) utimesSync(folder, lastMonth, lastMonth);
    space.write('seed/base.txt', 'B');
    expect(await run('two')).toEqual(['migrate base child', 'BC2\n']);
    expect(saved()).toHaveLength(2);
  });

  it('are built again when they are damaged, and under --no-cache', async () => {
    const [base, child] = saved();
    rmSync(join(child, 'db.server'), { recursive: true });
    expect(await run('two')).toEqual(['child', 'BC2\n']);
    writeFileSync(join(base, 'mark'), '');
    expect(await run('--no-cache', '--state', 'base', 'two')).toEqual(['migrate base', 'B2\n']);
    expect(readdirSync(base)).not.toContain('mark');
  });

  it('fail their suites when the set-up fails, and are not saved', async () => {
    const result = await space.run('never');
    expect(statusesOf(result)).toEqual({ never: 'failed' });
    expect(result.suites[0].reason).toBe('The state "doomed" was not built. "exit 5" exited with code 5.');
    expect([saved().length, space.traces()]).toEqual([2, []]);
  });

  it('are left up under --keep when the set-up fails', async () => {
    const { stderr } = await space.stubctl('run', '--keep', 'never');
    const flags = /Remove it with: stubctl down --volumes (.*)/.exec(stderr)[1].split(' ');
    expect((await space.stubctl('status', ...flags)).stdout).toMatch(/^migrate +service /m);
    await space.stubctl('down', '--volumes', '--no-report', ...flags);
    expect([saved().length, space.traces()]).toEqual([2, []]);
  });

  it('can be listed and pruned, and what is not theirs stays', async () => {
    const other = workspace(manifest, files, { STUBCTL_HOME: space.home });
    expect((await other.stubctl('state', 'prune')).stdout).toBe('No such state is saved.\n');
    expect((await space.stubctl('state', 'prune', 'child')).stdout).toMatch(/^Removed: child \(/);
    expect((await space.stubctl('state', 'list')).stdout).toMatch(/^STATE.*\nbase +local +\d+ B .*\n$/);
    const stray = join(space.home, 'states', '.DS_Store');
    writeFileSync(stray, '');
    await other.stubctl('state', 'prune', '--all');
    expect(saved()).toEqual([stray]);
  });
});
