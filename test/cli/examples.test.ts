import { Config, Parser } from '@oclif/core';
import { describe, expect, it } from 'vitest';
import { packageFile } from '../../src/base/package.js';
import { wordsOf } from '../../src/cli/completion/suggest.js';
import { stubctl } from '../support/cli.js';

const { commands } = await Config.load(packageFile());

/** From the program's name to where a shell would end its arguments. */
const CALL = /<%= config\.bin %> ((?:"[^"]*"|'[^']*'|[^|>)#&;"'])*)/;

describe.each(commands.map(({ id, examples = [] }) => [id.split(':'), examples]))('%s', (path, examples) => {
  it('has examples, and each parses', async () => {
    const { default: command } = await import(packageFile('src/commands', `${path.join('/')}.ts`));
    expect(examples).not.toEqual([]);
    for (const example of examples) {
      const words = wordsOf(CALL.exec(example.command ?? example)[1].trim());
      expect(words.slice(0, path.length)).toEqual(path);
      // A missing argument would be waited for on stdin.
      const args = Object.entries(command.args ?? {}).map(([name, arg]) => [
        name,
        { ...arg, ignoreStdin: true },
      ]);
      const grammar = { flags: command.flags, args: Object.fromEntries(args), strict: command.strict };
      await expect(Parser.parse(words.slice(path.length), grammar), words.join(' ')).resolves.toBeDefined();
    }
  });
});

it('shows them under --help', async () => {
  expect((await stubctl(['host', 'list', '--help'])).stdout).toMatch(/EXAMPLES\s+\$ stubctl host list/);
});
