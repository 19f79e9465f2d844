import { isIP } from 'node:net';
import { Command, Flags } from '@oclif/core';
import { checkFlag, exportArgs, exportFlags, exportTo } from '../../cli/export.js';
import { compose } from '../../export/compose/compose.js';

export default class ExportCompose extends Command {
  static override summary = 'Write the environment as a Docker Compose project.';
  static override examples = [
    '<%= config.bin %> export compose --engine embedded',
    '<%= config.bin %> export compose people --output deploy/stubs --address stubs.example.com',
  ];
  static override args = exportArgs;
  static override flags = {
    ...exportFlags,
    address: Flags.string({
      summary:
        'The name of the machine that will run it, if not this one. Ports then open on all its addresses.',
    }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(ExportCompose);
    const { address } = flags;
    const isHost = (typed: string) => isIP(typed) !== 0 || /^[\w.-]+$/.test(typed);
    checkFlag('--address', address, isHost, "a host's name or IP address");
    await exportTo(() => compose({ address }), args.stubs, flags);
  }
}
