import { Args, Command } from '@oclif/core';
import { formatBytes } from '../../base/units.js';
import { stateFlags, statesOf } from '../../cli/state-flags.js';
import { print, printJson } from '../../cli/terminal.js';
import { pruneStates } from '../../run/states/prune.js';

export default class StatePrune extends Command {
  static override summary = 'Remove saved states. The next "run" builds those that it needs again.';
  static override examples = [
    '<%= config.bin %> state prune',
    '<%= config.bin %> state prune seeded',
    '<%= config.bin %> state prune --all --unused-for 2d',
  ];
  static override args = {
    states: Args.string({
      description: 'The states to remove. Default: all.',
      multiple: true,
      ignoreStdin: true,
    }),
  };
  static override flags = stateFlags;

  async run(): Promise<void> {
    const { args, flags } = await this.parse(StatePrune);
    const removed = await pruneStates({ ...statesOf(flags), names: args.states });
    const names = [...new Set(removed.map(({ name }) => name))].join(', ');
    const bytes = removed.reduce((sum, state) => sum + state.bytes, 0);
    if (flags.json) printJson({ removed });
    else print(removed.length > 0 ? `Removed: ${names} (${formatBytes(bytes)}).` : 'No such state is saved.');
  }
}
