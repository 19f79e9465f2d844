import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { EXAMPLE_PASSED, exampleWorkspace, resultFile, statusesOf, workspace } from '../../run/support.js';
import { eventually } from '../../support/stubs.js';
import { host } from '../support/host.js';

const onHost = (name, url = host.url) => ({ STUBCTL_HOST: url, STUBCTL_NAME: name });

/** Whatever the host has of the environments that were named after `name`. */
async function tracesOf(name) {
  const lists = [
    ['ps', '--all', '--format={{.Names}}'],
    ...['network', 'volume'].map((what) => [what, 'ls', '--format={{.Name}}']),
  ];
  const names = (await Promise.all(lists.map((list) => host.docker(...list)))).join('\n').split('\n');
  return names.filter((found) => found.startsWith(`stubctl.${name}-run-`));
}

const node = (script, keys) => ({ image: 'test/node', args: ['node', '-e', script], ...keys });

/** It listens late, and keeps what it is sent in a named volume, in the image's own, and outside both. */
const NOTES = `
  const fs = require('fs');
  const files = ['/notes/a', '/declared/a', '/tmp/deep/a', '/app/shipped'];
  fs.mkdirSync('/tmp/deep', { recursive: true });
  const server = require('http').createServer((request, response) => {
    const note = request.url.slice(1);
    if (note === 'b') fs.rmSync('/notes/from-image');
    for (const file of files) fs.appendFileSync(file, note);
    fs.writeFileSync('/stubctl/shared/last', note);
    console.log('noted', note);
    response.end([...files.map((file) => fs.readFileSync(file)), fs.readdirSync('/notes')].join(' '));
  });
  setTimeout(() => server.listen(7000), 1500);`;
const NOTE = 'fetch(process.env.STUB_DB_URL + "/" + process.argv[2]).then((r) => r.text()).then(console.log)';

describe.concurrent('run on Docker over SSH', () => {
  it('passes the example in a 2 by 2 matrix, in parallel, and collects coverage', async () => {
    const run = await exampleWorkspace(onHost('quotes')).run('--parallel', '4');
    expect(statusesOf(run), run.stderr).toEqual(EXAMPLE_PASSED);
    const coverage = join(run.suites[0].folder, 'shared/coverage/app');
    expect(resultFile({ folder: coverage }, readdirSync(coverage)[0])).toContain('file:///app/server.js');
    expect(await tracesOf('quotes')).toEqual([]);
  }, 400_000);

  it("saves volumes and a container's own files in a state, and gives each suite a copy", async () => {
    const manifest = {
      stubs: {
        db: { kind: 'service', build: 'db', containerPort: 7000, port: 31777, volumes: { notes: '/notes' } },
      },
      states: { base: { setup: 'node note.js b; echo kept > "$STUBCTL_SHARED/from-base"' } },
      suites: {
        here: { state: 'base', test: 'node note.js 1', after: 'cd "$STUBCTL_SHARED"; cat last from-base' },
        there: {
          state: 'base',
          test: { image: 'test/node', args: ['node', 'note.js', '2'], files: 'note.js' },
          after: node(
            `fs.cpSync('/stubctl/results/logs/db.log', process.env.STUBCTL_RESULTS + '/seen/db.log'); process.exit(6)`,
          ),
        },
      },
    };
    const files = {
      'note.js': NOTE,
      'db/Dockerfile':
        'FROM test/node\nCOPY notes /notes\nCOPY app /app\nVOLUME /declared\nCMD ["node", "/app/notes.js"]',
      'db/app/notes.js': NOTES,
      'db/app/shipped': '0',
      'db/notes/from-image': '',
    };
    const run = await workspace(manifest, files, onHost('notes')).run('--parallel', '2');
    const [here, there] = run.suites;
    expect(statusesOf(run), run.stderr).toEqual({ here: 'passed', there: 'failed' });
    expect(resultFile(here, 'output.log')).toBe('b1 b1 b1 0b1 a\n1kept\n');
    expect([resultFile(there, 'output.log'), there.exitCode]).toEqual(['b2 b2 b2 0b2 a\n', 6]);
    expect(resultFile(there, 'seen/db.log')).toBe('noted 2\n');
    expect(resultFile(there, 'logs/db.exit-code')).toBe('143\n');
    expect(await tracesOf('notes')).toEqual([]);
  }, 400_000);

  it('probes where forwarding is forbidden, and leaves nothing after Ctrl-C', async () => {
    const serve =
      "http.createServer((_, response) => response.end()).listen(process.env.PORT, () => fs.writeFileSync('/tmp/up', ''))";
    const manifest = {
      stubs: { app: { kind: 'service', ...node(serve), port: 'auto', ready: ['file:tmp/up', 'http:/'] } },
      suites: { endless: { test: node("console.log('testing'); setInterval(() => {}, 1e6)") } },
    };
    const { child, output, result } = workspace(
      manifest,
      {},
      onHost('halted', host.urlWithoutForwarding),
    ).launch('run');
    await eventually(() => expect(output.stdout).not.toBe(''), 150_000);
    expect(output.stdout, output.stderr).toBe('testing\n');
    expect(await tracesOf('halted')).toContainEqual(expect.stringContaining('stubctl-tester'));
    child.kill('SIGINT');
    expect(await result).toMatchObject({ code: 1, stdout: expect.stringMatching(/endless +interrupted/) });
    expect(await tracesOf('halted')).toEqual([]);
  });

  it("shows a failed build's output", async () => {
    const files = { Dockerfile: 'FROM test/node\nCOPY missing /' };
    const run = await workspace(
      { stubs: { app: { kind: 'service', build: '.' } } },
      files,
      onHost('unbuilt'),
    ).run('--', 'true');
    expect(run.suites[0].reason).toMatch(
      /^Cannot build an image from .*Dockerfile: COPY failed.*\n(.*\n)*.*COPY missing/,
    );
    expect(await tracesOf('unbuilt')).toEqual([]);
  });
});
