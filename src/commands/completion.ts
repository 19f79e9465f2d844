import { Args, Command } from '@oclif/core';
import { SCRIPTS, type Shell } from '../cli/completion/scripts.js';
import { print } from '../cli/terminal.js';

export default class Completion extends Command {
  static override summary = 'Print the script that lets a shell complete commands, flags and stub names.';
  static override description =
    'Put the example for your shell in its start-up file. In zsh it follows compinit.';
  static override examples = [
    'eval "$(<%= config.bin %> completion bash)"',
    'eval "$(<%= config.bin %> completion zsh)"',
    '<%= config.bin %> completion fish | source',
    '<%= config.bin %> completion powershell | Out-String | Invoke-Expression',
  ];
  static override args = {
    shell: Args.string({
      description: 'The shell.',
      options: Object.keys(SCRIPTS),
      required: true,
      ignoreStdin: true,
    }),
  };

  async run(): Promise<void> {
    const { args } = await this.parse(Completion);
    print(SCRIPTS[args.shell as Shell]);
  }
}
