import { Command } from '@oclif/core';
import { formatDuration } from '../../base/units.js';
import { cloudFlags, machineJson, priceOf } from '../../cli/cloud.js';
import { table } from '../../cli/table.js';
import { print, printJson, terminal } from '../../cli/terminal.js';
import { printable } from '../../environment/logs.js';
import { urlOf } from '../../hosts/cloud/driver.js';
import { providers } from '../../hosts/cloud/providers.js';

export default class HostList extends Command {
  static override summary = 'List the machines that "host create" made in your cloud account.';
  static override examples = ['<%= config.bin %> host list', '<%= config.bin %> host list --json'];
  static override flags = cloudFlags;

  async run(): Promise<void> {
    const { flags } = await this.parse(HostList);
    const driver = await providers[flags.provider](terminal);
    const machines = await driver.list().finally(() => terminal.rest());
    if (flags.json) return printJson(machines.map((machine) => machineJson(driver, machine)));
    if (machines.length === 0) return print(`stubctl has no hosts on ${driver.name}.`);
    const rows = machines.map((machine) => [
      machine.name,
      urlOf(machine) ?? '',
      machine.state,
      printable(machine.owner),
      formatDuration(Math.max(0, Date.now() - Date.parse(machine.createdAt))),
      machine.size,
      machine.region,
      priceOf(machine),
    ]);
    print(table(['NAME', 'HOST', 'STATE', 'OWNER', 'AGE', 'SIZE', 'REGION', 'PRICE'], rows));
  }
}
