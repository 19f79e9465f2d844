import { Args, Command, Flags } from '@oclif/core';
import { withRuntime } from '../cli/connect.js';
import { environmentFlags, forceFlag } from '../cli/flags.js';
import { print, printJson, terminal } from '../cli/terminal.js';
import { notUp } from '../environment/access.js';
import type { Environment } from '../environment/control.js';
import { down } from '../environment/down.js';
import { type SavedReport, saveLastReport } from '../report/save.js';

export default class Down extends Command {
  static override summary = 'Stop and remove stubs. Their data stays, unless --volumes is given.';
  static override examples = [
    '<%= config.bin %> down',
    '<%= config.bin %> down s3-stream',
    '<%= config.bin %> down --volumes',
  ];
  static override args = {
    stubs: Args.string({ description: 'The stubs to stop. Default: all.', multiple: true }),
  };
  static override flags = {
    ...environmentFlags,
    ...forceFlag,
    volumes: Flags.boolean({ char: 'v', summary: 'Remove their data and credentials too.' }),
    report: Flags.boolean({
      summary: 'Save a last report. --no-report does not.',
      default: true,
      allowNo: true,
    }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Down);
    const { owner, force, volumes = false } = flags;
    await withRuntime(flags, async (runtime, name) => {
      let report: SavedReport | undefined;
      const beforeStopping = async (environment: Environment, running: string[]) => {
        if (flags.report) report = await saveLastReport(environment, runtime.name, running, terminal);
      };
      const stubs = await down(runtime, name, { stubs: args.stubs, owner, force, volumes, beforeStopping });
      if (report && !flags.json) print(`${report.summary} The last report is in ${report.html}`);
      if (flags.json) printJson({ name, runtime: runtime.name, stubs, volumes, report });
      else if (stubs.length === 0)
        print(args.stubs?.length ? 'None of these is running.' : notUp(runtime, name));
      else if (volumes) print(`Removed, with their data: ${stubs.join(', ')}.`);
      else print(`Stopped: ${stubs.join(', ')}. Their data stays until "down --volumes".`);
    });
  }
}
