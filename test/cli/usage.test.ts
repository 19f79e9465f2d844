import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { launchStubctl, stubctl, stubctlJson } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { eventually } from '../support/stubs.js';

const WEB = 'stubs: { web: { kind: http, mocks: [{ request: { path: / }, response: { body: hi } }] } }';

it.each([
  ['up s3-stream --kb-size 0', /^--kb-size: stubs.s3-stream.kbSize: Expected .*, not "0"\.$/],
  ['up s3-stream --kb-size abc', /^--kb-size: stubs.s3-stream.kbSize: Expected .*, not "abc"\.$/],
  ['up s3-steam', /^Error: There is no stub named "s3-steam". Did you mean "s3-stream"\?$/],
  ['up people --per-minute 5', /^Error: --per-minute fits none of these stubs: people\./],
  ['up -f absent.yml', /^absent.yml: Cannot read this file. It does not exist. Check the path\.$/],
  ['up --kb-sise 1', /^Error: Unknown flag --kb-sise. Did you mean --kb-size\?$/],
  ['stauts', /^Error: Unknown command "stauts". Did you mean "status"\?$/],
])('"%s" gets one line and exit 2, and starts nothing', async (line, message) => {
  const { code, stdout, stderr } = await stubctl(line.split(' '), { cwd: folderWith() });
  expect({ code, stdout, lines: stderr.trimEnd().split('\n') }).toEqual({
    code: 2,
    stdout: '',
    lines: [expect.stringMatching(message)],
  });
  expect(existsSync(process.env.STUBCTL_HOME)).toBe(false);
});

it('writes a starter that is valid, and never over a file', async () => {
  const cwd = folderWith();
  expect(await stubctlJson(['init'], { cwd })).toEqual({ file: 'stubs.yml' });
  const [, schema] = /\$schema=(\S+)/.exec(readFileSync(join(cwd, 'stubs.yml'), 'utf8'));
  expect(existsSync(new URL(schema))).toBe(true);
  expect((await stubctlJson(['validate'], { cwd })).stubs).toHaveLength(5);
  expect(await stubctl(['init'], { cwd })).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('--force'),
  });
});

it('gives problems as JSON', async () => {
  const cwd = folderWith({ 'stubs.yml': 'stubs:\n  a: { kind: s3, prot: 1 }' });
  const { code, stdout } = await stubctl(['validate', '--json'], { cwd });
  const problem = {
    file: 'stubs.yml',
    line: 2,
    column: 18,
    path: 'stubs.a.prot',
    message: 'Unknown key. Did you mean "port"?',
  };
  expect([code, JSON.parse(stdout)]).toEqual([2, { valid: false, problems: [problem] }]);
});

it('lets a flag beat a variable, which beats the manifest, even a half-edited one', async () => {
  const cwd = folderWith({ 'stubs.yml': 'name: written\nstubs: { a: { kind: "${UNSET}" } }' });
  const env = { STUBCTL_NAME: 'variable' };
  const calls = [
    stubctlJson(['status'], { cwd }),
    stubctlJson(['status'], { cwd, env }),
    stubctlJson(['status', '--name', 'flag'], { cwd, env }),
  ];
  expect((await Promise.all(calls)).map(({ name }) => name)).toEqual(['written', 'variable', 'flag']);
});

it('stays attached until Ctrl-C, and then stops the stubs', async () => {
  const cwd = folderWith({ 'stubs.yml': WEB });
  const attached = launchStubctl(['up', '--attach'], { cwd });
  await eventually(() => expect(attached.output.stdout).toMatch(/info ready$/m));
  attached.child.kill('SIGINT');
  expect((await attached.result).code).toBe(0);
  expect((await stubctlJson(['status'], { cwd })).stubs).toMatchObject([{ state: 'stopped' }]);
});
