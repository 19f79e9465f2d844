import { Args, Command } from '@oclif/core';
import { suggestionsFor } from '../cli/completion/suggest.js';
import { print } from '../cli/terminal.js';

export default class Complete extends Command {
  static override hidden = true;
  static override summary = 'List what could end a command line. The completion scripts call it.';
  static override examples = ['<%= config.bin %> complete "stubctl env --format j"'];
  static override args = {
    line: Args.string({ description: 'The line, up to the cursor.', required: true, ignoreStdin: true }),
  };

  async run(): Promise<void> {
    const { args } = await this.parse(Complete);
    for (const { word, summary } of await suggestionsFor(args.line, this.config)) {
      print(summary ? `${word}\t${summary}` : word);
    }
  }
}
