import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { stubctl } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { startStubs } from '../support/stubs.js';

let stubs;

beforeAll(async () => {
  stubs = await startStubs({ stubs: { storage: { kind: 's3' } } });
  mkdirSync(join(stubs.dataDir('storage'), 'out'));
  writeFileSync(join(stubs.dataDir('storage'), 'out/notes.txt'), 'new');
});

async function fetchBeside(files, ...args) {
  const cwd = folderWith(files);
  const result = await stubctl(['fetch', 'storage', ...args, '--name', stubs.name], { cwd });
  const left = readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), 'utf8')]);
  return { ...result, left: Object.fromEntries(left) };
}

describe.concurrent('fetch', () => {
  test('copies a file into this folder', async () => {
    expect(await fetchBeside({}, 'out/notes.txt')).toMatchObject({
      stdout: 'Saved notes.txt (3 B).\n',
      left: { 'notes.txt': 'new' },
    });
  });

  test('replaces a file that --output names', async () => {
    const { left } = await fetchBeside({ mine: 'old' }, 'out/notes.txt', '--output', 'mine');
    expect(left).toEqual({ mine: 'new' });
  });

  test.each([
    ['out/notes.txt', 2, 'notes.txt exists. To replace it, pass --output notes.txt.'],
    ['gone', 1, '"storage" has no gone. Check the name, and "stubctl logs storage".'],
    ['out', 2, 'out is a folder. Name a file in it.'],
    [
      'out/../../x',
      2,
      `"out/../../x" is not a file inside the stub's data. Give a relative path, with no "..".`,
    ],
  ])('refuses %s, and leaves the folder as it was', async (file, code, message) => {
    const files = { 'notes.txt': 'old' };
    expect(await fetchBeside(files, file)).toEqual({
      code,
      stdout: '',
      stderr: `Error: ${message}\n`,
      left: files,
    });
  });
});
