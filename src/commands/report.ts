import { pipeline } from 'node:stream/promises';
import { Args, Command, Flags } from '@oclif/core';
import { withRuntime } from '../cli/connect.js';
import { environmentFlags } from '../cli/flags.js';
import { openEnvironment } from '../environment/access.js';
import { ledgerCsv, ledgerJson, ledgerOf } from '../report/ledger.js';

export default class Report extends Command {
  static override summary = 'Show what the stubs saw.';
  static override examples = [
    '<%= config.bin %> report --ledger > sent.csv',
    '<%= config.bin %> report s3-stream --ledger --json',
  ];
  static override args = {
    stubs: Args.string({ description: 'The stubs to cover. Default: all.', multiple: true }),
  };
  static override flags = {
    ...environmentFlags,
    ledger: Flags.boolean({
      summary: 'List the key, size, SHA-256 and time of every object that a stream stored, as CSV.',
      required: true,
    }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Report);
    await withRuntime(flags, async (runtime, name) => {
      const rows = ledgerOf(await openEnvironment(runtime, name), args.stubs);
      await pipeline(flags.json ? ledgerJson(rows) : ledgerCsv(rows), process.stdout, { end: false });
    });
  }
}
