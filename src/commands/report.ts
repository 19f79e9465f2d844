import { pipeline } from 'node:stream/promises';
import { Args, Command, Flags } from '@oclif/core';
import { StubctlError } from '../base/errors.js';
import { withRuntime } from '../cli/connect.js';
import { environmentFlags } from '../cli/flags.js';
import { showReport } from '../cli/report-view.js';
import { timeFlag } from '../cli/values.js';
import { openEnvironment } from '../environment/access.js';
import { ledgerCsv, ledgerJson, ledgerOf } from '../report/ledger.js';
import { reportOn, summaryOf } from '../report/report.js';

export default class Report extends Command {
  static override summary = 'Show what the stubs saw, and whether any was the bottleneck.';
  static override examples = [
    '<%= config.bin %> report --since 10m --fail-if-saturated',
    '<%= config.bin %> report --html report.html',
    '<%= config.bin %> report s3-stream --ledger > sent.csv',
  ];
  static override args = {
    stubs: Args.string({ description: 'The stubs to cover. Default: all.', multiple: true }),
  };
  static override flags = {
    ...environmentFlags,
    html: Flags.boolean({
      summary: 'Make one self-contained page with charts: on stdout, or in the .html file that follows.',
    }),
    since: Flags.string({ summary: 'Cover only the time since then: 10m, or a date and time.' }),
    'fail-if-saturated': Flags.boolean({ summary: 'Exit with 1 if a stub did not keep up.' }),
    ledger: Flags.boolean({
      summary: 'List the key, size, SHA-256 and time of every object that a stream stored, as CSV.',
      exclusive: ['html', 'since', 'fail-if-saturated'],
    }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Report);
    const since = timeFlag('--since', flags.since);
    // oclif has no flag whose value is optional. No stub's name has a dot, so the two cannot be confused.
    const file = flags.html ? args.stubs?.find((word) => /\.html?$/i.test(word)) : undefined;
    const stubs = args.stubs?.filter((word) => word !== file);

    await withRuntime(flags, async (runtime, name) => {
      const environment = await openEnvironment(runtime, name);
      if (flags.ledger) {
        const rows = ledgerOf(environment, stubs);
        return pipeline(flags.json ? ledgerJson(rows) : ledgerCsv(rows), process.stdout, { end: false });
      }
      const report = await reportOn(environment, runtime.name, { stubs, since });
      const format = flags.html ? 'html' : flags.json ? 'json' : 'table';
      await showReport(report, format, file);
      if (flags['fail-if-saturated'] && report.verdict === 'saturated')
        throw new StubctlError(summaryOf(report));
    });
  }
}
