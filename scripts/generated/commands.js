import { readFileSync } from 'node:fs';
import { packageFile } from '../../dist/base/package.js';
import { table } from './markdown.js';

const nameOf = (command) => command.id.replaceAll(':', ' ');

function flagRow(flag) {
  const value = flag.type === 'boolean' ? '' : ` ${flag.helpValue ?? flag.options?.join('|') ?? 'VALUE'}`;
  const written = `${flag.char ? `-${flag.char}, ` : ''}--${flag.name}${value}`;
  const more = [flag.multiple && 'Repeatable.', flag.default && `Default: ${flag.default}.`];
  return [
    `\`${written}\``,
    [flag.summary, ...more].filter(Boolean).join(' '),
    flag.env ? `\`${flag.env}\`` : '',
  ];
}

const flagTable = (flags) => table(['flag', 'meaning', 'variable'], flags.map(flagRow));

function section(command, isShared) {
  const args = Object.values(command.args).map(({ name, required, multiple }) => {
    const word = name.toUpperCase() + (multiple ? '...' : '');
    return required ? word : `[${word}]`;
  });
  const flags = Object.values(command.flags).filter((flag) => !flag.hidden);
  const own = flags.filter((flag) => !isShared(flag));
  const shared = flags.filter(isShared).map(({ name }) => `\`--${name}\``);
  const examples = command.examples.map((example) => example.replaceAll('<%= config.bin %>', 'stubctl'));
  return [
    `## ${[nameOf(command), ...args].join(' ')}`,
    [command.summary, command.description].filter(Boolean).join(' '),
    own.length > 0 && flagTable(own),
    shared.length > 0 && `Shared flags: ${shared.join(', ')}.`,
    `\`\`\`sh\n${examples.join('\n')}\n\`\`\``,
  ];
}

export function commandReference() {
  const manifest = JSON.parse(readFileSync(packageFile('oclif.manifest.json'), 'utf8'));
  const commands = Object.values(manifest.commands)
    .filter(({ hidden }) => !hidden)
    .sort((a, b) => a.id.localeCompare(b.id, 'en'));
  const flagsOf = (id) => manifest.commands[id].flags;
  const shared = Object.values(flagsOf('down')).filter(({ name }) => name in flagsOf('env'));
  const isShared = (flag) =>
    shared.some(({ name, summary }) => name === flag.name && summary === flag.summary);
  return [
    '# Commands',
    'Results go to stdout, and progress and errors to stderr. The exit code is 0 when done, 1 when the work or a test ' +
      'failed, and 2 for wrong usage or a wrong manifest. A flag beats its variable, which beats the manifest. ' +
      '`STUBCTL_HOME` moves the local state, and `STUBCTL_DEBUG=1` shows stack traces.',
    '## Shared flags',
    flagTable(shared),
    ...commands.flatMap((command) => section(command, isShared)),
  ];
}
