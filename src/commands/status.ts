import { Command, Flags } from '@oclif/core';
import { withRuntime } from '../cli/connect.js';
import { environmentFlags } from '../cli/flags.js';
import { environmentsView, statusView } from '../cli/status-view.js';
import { print } from '../cli/terminal.js';
import { notUp, ownerOf } from '../environment/access.js';
import type { Runtime } from '../environment/runtime.js';
import { allStatuses, statusByName } from '../environment/status.js';

export default class Status extends Command {
  static override summary = "Show each stub's state, endpoints, load and counters.";
  static override examples = [
    '<%= config.bin %> status',
    '<%= config.bin %> status --watch',
    '<%= config.bin %> status --all --json',
  ];
  static override flags = {
    ...environmentFlags,
    all: Flags.boolean({ summary: "List every environment on the runtime, whoever's it is." }),
    watch: Flags.boolean({
      summary: 'Keep it up to date until Ctrl-C. With --json, a line for each change.',
    }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Status);
    const json = (value: unknown) => JSON.stringify(value, null, flags.watch ? 0 : 2);

    async function view(runtime: Runtime, name: string): Promise<string> {
      if (flags.all) {
        const all = await allStatuses(runtime);
        return flags.json ? json(all) : environmentsView(all);
      }
      const status = await statusByName(runtime, name);
      if (flags.json)
        return json(status ?? { name, runtime: runtime.name, owner: ownerOf(flags), stubs: [] });
      return status ? statusView(status, { counters: true }) : notUp(runtime, name);
    }

    await withRuntime(flags, async (runtime, name) => {
      if (!flags.watch) return print(await view(runtime, name));
      const { watch } = await import('../cli/watch.js');
      await watch(() => view(runtime, name), { plain: flags.json });
    });
  }
}
