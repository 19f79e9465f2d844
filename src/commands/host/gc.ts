import { Command, Flags } from '@oclif/core';
import { StubctlError } from '../../base/errors.js';
import { withRuntime } from '../../cli/connect.js';
import { environmentFlags } from '../../cli/flags.js';
import { print, printJson, terminal } from '../../cli/terminal.js';
import { collectExpired } from '../../environment/gc.js';
import { printable } from '../../environment/logs.js';

// It acts on a whole host, and a --name would look as if it narrowed that.
const { name: _name, owner: _owner, ...hostFlags } = environmentFlags;

export default class HostGc extends Command {
  static override summary = "Remove every expired environment with its data, whoever's it is.";
  static override examples = [
    '<%= config.bin %> host gc --host ssh://deploy@stubs.example.com',
    '<%= config.bin %> host gc --dry-run',
  ];
  static override flags = {
    ...hostFlags,
    'dry-run': Flags.boolean({ summary: 'Say what would be removed, and remove nothing.' }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(HostGc);
    const dryRun = flags['dry-run'] ?? false;
    const { removed, failed } = await withRuntime({ ...flags, name: 'any', owner: undefined }, (runtime) =>
      collectExpired(runtime, { dryRun, progress: terminal }),
    );
    const verb = dryRun ? 'Would remove' : 'Removed';
    if (flags.json) printJson({ dryRun, removed, failed });
    else if (removed.length + failed.length === 0) print('No environment has expired.');
    else for (const { name, owner } of removed) print(`${verb} ${name} (owner: ${printable(owner)}).`);
    if (failed.length > 0)
      throw new StubctlError(failed.map(({ name, error }) => `Cannot remove ${name}. ${error}`).join('\n'));
  }
}
