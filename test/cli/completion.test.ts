import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Config } from '@oclif/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { packageFile } from '../../src/base/package.js';
import { suggestionsFor, wordsOf } from '../../src/cli/completion/suggest.js';
import { launch } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { pathWithStubctl } from '../support/path.js';

const config = await Config.load(packageFile());
const cwd = folderWith({
  'stubs.yml': 'stubs: { orders: { kind: http }, prices: { kind: htp }, "$(bad)": {} }',
  'my other.yml': 'stubs: { lake: {} }',
  'broken.yml': 'stubs: [',
});
const file = (name) => `"${join(cwd, name)}"`;

it.each([
  ['stubctl host l', ['list']],
  ['stubctl comp', ['completion']],
  ['stubctl completion f', ['fish']],
  ['stubctl up --dr', ['--dry-run']],
  ['stubctl down --no-r', ['--no-report']],
  ['stubctl env --format j', ['json', 'jmeter']],
  ['stubctl env --aws --format=d', ['--format=dotenv']],
  ['stubctl up --runtime d', ['docker']],
  ['stubctl up --engine e', ['embedded', 'external']],
  ['stubctl up --name ', []],
  ['stubctl nothing ', []],
  [`stubctl up -f ${file('stubs.yml')} `, ['orders', 'prices']],
  [`stubctl up --file=${file('stubs.yml')} orders --attach `, ['prices']],
  [`stubctl set -f ${file('my other.yml')} `, ['lake']],
  [`stubctl set -f ${file('stubs.yml')} orders `, []],
  [`stubctl logs -f ${file('broken.yml')} `, []],
])('completes case %#', async (line, expected) => {
  expect((await suggestionsFor(line, config)).map(({ word }) => word)).toEqual(expected);
});

it('reads back any quoted words', () => {
  const word = fc.string().filter((text) => !text.includes("'"));
  fc.assert(
    fc.property(fc.array(word, { minLength: 1 }), (words) => {
      const line = words.map((text) => `'${text}'`).join(' ');
      expect(wordsOf(line)).toEqual(words);
      expect(wordsOf(`${line} `)).toEqual([...words, '']);
    }),
  );
});

it('completes at the Tab key of a real bash, and runs nothing that is on the line', async () => {
  const typed = ['stubctl env or\t--format=do\t-f bro\t', 'stubctl up "$(touch ran)" --dr\t'];
  // Ctrl-T prints the completed line, and Ctrl-U clears it.
  const setUp = String.raw`eval "$(stubctl completion bash)"; bind -x '"\C-t": echo "$READLINE_LINE"'`;
  const input = `${setUp}\n${typed.map((line) => `${line}\x14\x15`).join('')}`;
  const env = { PATH: pathWithStubctl(), INPUTRC: '/dev/null', HISTFILE: '', TERM: 'dumb' };
  // An interactive shell would otherwise take over the terminal that runs the tests.
  const { stdout } = await launch('bash', ['--norc', '-i'], { cwd, env, input, detached: true }).result;
  expect(stdout).toBe(
    'stubctl env orders --format=dotenv -f broken.yml \nstubctl up "$(touch ran)" --dry-run \n',
  );
  expect(existsSync(join(cwd, 'ran'))).toBe(false);
});
