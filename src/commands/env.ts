import { Args, Command, Flags } from '@oclif/core';
import { withRuntime } from '../cli/connect.js';
import { environmentFlags } from '../cli/flags.js';
import { print } from '../cli/terminal.js';
import { openEnvironment } from '../environment/access.js';
import { exportVariables } from '../environment/exports.js';
import type { EnvironmentRecord } from '../environment/record.js';
import { FORMATS, type Format } from '../environment/variables.js';
import { exportedRecord } from '../export/receipt.js';

export default class Env extends Command {
  static override summary = 'Print endpoints and credentials for the system under test or the load tool.';
  static override examples = [
    'eval "$(<%= config.bin %> env --aws)"',
    '<%= config.bin %> env --format jmeter > stubs.properties',
    '<%= config.bin %> env storage --format json',
  ];
  static override args = {
    stubs: Args.string({ description: 'The stubs to cover. Default: all.', multiple: true }),
  };
  static override flags = {
    ...environmentFlags,
    format: Flags.option({ options: Object.keys(FORMATS) as Format[], default: 'shell' })({
      summary: 'How to write the variables.',
      env: 'STUBCTL_FORMAT',
    }),
    export: Flags.string({
      summary: 'Cover what "stubctl export" wrote to this folder.',
      helpValue: 'FOLDER',
    }),
    aws: Flags.boolean({ summary: 'Add the standard AWS_* variables, for the s3 stub.' }),
    inside: Flags.boolean({ summary: "Give the addresses for a container on the environment's network." }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Env);
    const show = async (record: EnvironmentRecord, containers: boolean) => {
      const options = { stubs: args.stubs, aws: flags.aws, inside: flags.inside && containers };
      print(FORMATS[flags.json ? 'json' : flags.format](await exportVariables(record, options)));
    };
    if (flags.export !== undefined) return show(await exportedRecord(flags.export), true);
    await withRuntime(flags, async (runtime, name) => {
      await show((await openEnvironment(runtime, name)).record, runtime.containers);
    });
  }
}
