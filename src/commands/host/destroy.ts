import { Args, Command, Flags } from '@oclif/core';
import { cloudFlags, machineJson } from '../../cli/cloud.js';
import { environmentFlags } from '../../cli/flags.js';
import { sshFlags, sshOptions } from '../../cli/ssh-flags.js';
import { print, printJson, terminal } from '../../cli/terminal.js';
import { ownerOf } from '../../environment/access.js';
import { destroyHost } from '../../hosts/cloud/destroy.js';
import { providers } from '../../hosts/cloud/providers.js';

export default class HostDestroy extends Command {
  static override summary = 'Destroy a machine that "host create" made, with everything on it.';
  static override examples = ['<%= config.bin %> host destroy perf'];
  static override args = { name: Args.string({ description: "The machine's name or id.", required: true }) };
  static override flags = {
    ...cloudFlags,
    owner: environmentFlags.owner,
    'known-hosts': sshFlags['known-hosts'],
    force: Flags.boolean({ summary: 'Destroy a host that someone else made with stubctl.' }),
    yes: Flags.boolean({ char: 'y', summary: 'Do not ask first on a terminal.' }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(HostDestroy);
    const driver = await providers[flags.provider](terminal);
    const request = { host: args.name, owner: ownerOf(flags), force: flags.force, yes: flags.yes };
    const options = { ...sshOptions(flags), progress: terminal };
    const machine = await destroyHost(driver, request, options).finally(() => terminal.rest());
    if (flags.json) printJson({ ...machineJson(driver, machine), state: 'destroyed' });
    else print(`Destroyed ${machine.name}.`);
  }
}
