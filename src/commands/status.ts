import { Command, Flags } from '@oclif/core';
import { withRuntime } from '../cli/connect.js';
import { type EnvironmentFlags, environmentFlags } from '../cli/flags.js';
import { environmentsView, statusView } from '../cli/status-view.js';
import { print, printJson } from '../cli/terminal.js';
import { notUp, ownerOf } from '../environment/access.js';
import type { Runtime } from '../environment/runtime.js';
import { environmentStatus } from '../environment/status.js';

async function showAll(runtime: Runtime, flags: EnvironmentFlags): Promise<void> {
  const records = await runtime.environments();
  const all = await Promise.all(
    records.map((record) => environmentStatus({ record, site: runtime.site(record.name) }, runtime.name)),
  );
  if (flags.json) printJson(all);
  else print(all.length > 0 ? environmentsView(all) : 'There are no environments.');
}

async function showOne(runtime: Runtime, name: string, flags: EnvironmentFlags): Promise<void> {
  const site = runtime.site(name);
  const record = await site.load();
  const status = record && (await environmentStatus({ site, record }, runtime.name));
  if (flags.json) printJson(status ?? { name, runtime: runtime.name, owner: ownerOf(flags), stubs: [] });
  else print(status ? statusView(status, { counters: true }) : notUp(runtime, name));
}

export default class Status extends Command {
  static override summary = "Show each stub's state, endpoints and counters.";
  static override examples = [
    '<%= config.bin %> status',
    '<%= config.bin %> status --json',
    '<%= config.bin %> status --all',
  ];
  static override flags = {
    ...environmentFlags,
    all: Flags.boolean({ summary: "List every environment on the runtime, whoever's it is." }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Status);
    await withRuntime(flags, (runtime, name) =>
      flags.all ? showAll(runtime, flags) : showOne(runtime, name, flags),
    );
  }
}
