import { Command } from '@oclif/core';
import { statesView } from '../../cli/run-view.js';
import { stateFlags, statesOf } from '../../cli/state-flags.js';
import { print, printJson } from '../../cli/terminal.js';
import { listStates } from '../../run/states/prune.js';

export default class StateList extends Command {
  static override summary = 'List the states that "run" has saved.';
  static override examples = ['<%= config.bin %> state list', '<%= config.bin %> state list --all'];
  static override flags = stateFlags;

  async run(): Promise<void> {
    const { flags } = await this.parse(StateList);
    const states = await listStates(statesOf(flags));
    if (flags.json) printJson({ states });
    else print(states.length > 0 ? statesView(states) : 'No such state is saved.');
  }
}
