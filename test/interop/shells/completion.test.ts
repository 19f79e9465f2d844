import { beforeAll, expect, it } from 'vitest';
import { need } from '../../../scripts/need.js';
import { launch } from '../../support/cli.js';
import { dedent, folderWith } from '../../support/folder.js';
import { pathWithStubctl } from '../../support/path.js';

const cwd = folderWith({ 'stubs.yml': 'stubs: { orders: { kind: http } }' });
const env = { PATH: pathWithStubctl(), HOME: folderWith(), TERM: 'dumb' };
const outputOf = async (shell, ...args) => (await launch(shell, args, { cwd, env }).result).stdout;

beforeAll(() => void need('shells'));

it('completes in fish', async () => {
  const lines = ['stubctl ini', 'stubctl up or', 'stubctl env --format=do', 'stubctl up -f stu'];
  const script = ['stubctl completion fish | source', ...lines.map((line) => `complete -C '${line}'`)];
  expect((await outputOf('fish', '--no-config', '-c', script.join('\n'))).trim().split('\n')).toEqual([
    'init\tWrite a commented manifest to start from.',
    'orders',
    '--format=dotenv',
    'stubs.yml',
  ]);
});

it('completes at the Tab key of zsh', async () => {
  // Ctrl-A goes to the start of the completed line, to write it to a file instead of running it.
  const script = dedent(String.raw`
    zmodload zsh/zpty
    zpty shell zsh -f -i
    zpty -w shell 'bindkey -e; autoload -U compinit; compinit -u -D; eval "$(stubctl completion zsh)"; echo $((6*7))!'
    zpty -r shell screen '*42!*'
    zpty -w shell $'stubctl en\tor\t--format=do\t-f stu\t\x01>line echo \x05; exit'
    zpty -r shell >/dev/null
    cat line
  `);
  expect(await outputOf('zsh', '-f', '-c', script)).toBe('stubctl env orders --format=dotenv -f stubs.yml\n');
});
