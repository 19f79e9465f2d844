import { Args, Command, Flags } from '@oclif/core';
import { UsageError } from '../../base/errors.js';
import { parseDurationMs } from '../../base/units.js';
import { cloudFlags, machineJson, priceOf } from '../../cli/cloud.js';
import { environmentFlags } from '../../cli/flags.js';
import { commandLine } from '../../cli/hint.js';
import { interruptible } from '../../cli/interrupt.js';
import { sshFlags, sshOptions } from '../../cli/ssh-flags.js';
import { print, printJson, terminal } from '../../cli/terminal.js';
import { ownerOf } from '../../environment/access.js';
import { createHost } from '../../hosts/cloud/create.js';
import { urlOf } from '../../hosts/cloud/driver.js';
import { providers } from '../../hosts/cloud/providers.js';

const MAX_TIMEOUT_MS = 24 * 3_600_000;

function timeoutMsOf(typed: string): number {
  const ms = parseDurationMs(typed);
  if (ms && ms <= MAX_TIMEOUT_MS) return Math.ceil(ms);
  throw new UsageError(`--timeout takes a duration of up to 24h, such as 10m, not "${typed}".`);
}

export default class HostCreate extends Command {
  static override summary = 'Rent a machine, and make it a Docker host.';
  static override description = 'If it fails or is interrupted, it destroys the machine again.';
  static override examples = [
    '<%= config.bin %> host create perf --provider digitalocean --size s-4vcpu-8gb --region fra1',
  ];
  static override args = { name: Args.string({ description: "The machine's name. Default: a new one." }) };
  static override flags = {
    ...cloudFlags,
    ...sshFlags,
    owner: environmentFlags.owner,
    name: Flags.string({ summary: 'The same as the argument.' }),
    size: Flags.string({ summary: "The provider's name for the size. Default: s-2vcpu-4gb." }),
    region: Flags.string({ summary: "The provider's name for the region. Default: nyc3." }),
    image: Flags.string({ summary: "The provider's name or id for the image. Default: ubuntu-24-04-x64." }),
    timeout: Flags.string({ summary: 'Give up, and destroy the machine, after this long.', default: '15m' }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(HostCreate);
    const { size, region, image } = flags;
    const timeoutMs = timeoutMsOf(flags.timeout);
    const request = { name: args.name ?? flags.name, owner: ownerOf(flags), size, region, image, timeoutMs };
    const driver = await providers[flags.provider](terminal);
    const options = { ...sshOptions(flags), progress: terminal };
    const creating = interruptible((signal) => createHost(driver, request, { ...options, signal }));
    const machine = await creating.finally(() => terminal.rest());
    if (flags.json) return printJson(machineJson(driver, machine));
    const up = commandLine(`up --host ${urlOf(machine)}`, flags, ['ssh-key', 'known-hosts']);
    const destroy = commandLine(`host destroy ${machine.name}`, flags, ['owner', 'known-hosts']);
    print(`${machine.name} is ready. Use it with: ${up}`);
    print(`It costs ${priceOf(machine) || 'money'} until: ${destroy}`);
  }
}
