import { Command, Flags } from '@oclif/core';
import { jsonFlag } from '../cli/flags.js';
import { commandLine } from '../cli/hint.js';
import { print, printJson } from '../cli/terminal.js';
import { writeStarter } from '../manifest/starter.js';

export default class Init extends Command {
  static override summary = 'Write a commented manifest to start from.';
  static override examples = ['<%= config.bin %> init', '<%= config.bin %> init -f perf/stubs.yml'];
  static override flags = {
    file: Flags.string({ char: 'f', summary: 'Where to write it. Default: stubs.yml.', env: 'STUBCTL_FILE' }),
    force: Flags.boolean({ summary: 'Overwrite the file if it exists.' }),
    ...jsonFlag,
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Init);
    const file = await writeStarter(flags.file, flags.force);
    if (flags.json) printJson({ file });
    else print(`Wrote ${file}. Edit it, and run "${commandLine('up', flags, ['file'])}".`);
  }
}
