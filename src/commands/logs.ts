import { Args, Command, Flags } from '@oclif/core';
import { withRuntime } from '../cli/connect.js';
import { environmentFlags } from '../cli/flags.js';
import { interruptible } from '../cli/interrupt.js';
import { printLogs } from '../cli/logs-view.js';
import { terminal } from '../cli/terminal.js';
import { openEnvironment } from '../environment/access.js';
import { logOrigins, logsOf } from '../environment/logs.js';

export default class Logs extends Command {
  static override summary = 'Show what running stubs have logged.';
  static override examples = [
    '<%= config.bin %> logs',
    '<%= config.bin %> logs mq-responder --follow --tail 20',
  ];
  static override args = {
    stubs: Args.string({ description: 'The stubs to show. Default: all.', multiple: true }),
  };
  static override flags = {
    ...environmentFlags,
    follow: Flags.boolean({ summary: 'Go on showing new lines until Ctrl-C.' }),
    tail: Flags.integer({ summary: 'Show only this many of the last lines of each stub.', min: 0 }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Logs);
    await withRuntime(flags, async (runtime, name) => {
      const environment = await openEnvironment(runtime, name);
      const stubs = args.stubs?.length ? args.stubs : Object.keys(environment.record.stubs);
      const origins = logOrigins(environment.record, stubs);
      for (const stub of stubs.filter((name) => environment.record.stubs[name]?.stopped))
        terminal.note(`"${stub}" is stopped, and its log went with it.`);
      const show = (follow?: AbortSignal) =>
        printLogs(logsOf(environment, stubs, { tail: flags.tail, follow }), origins, flags.json);
      await (flags.follow ? interruptible(show) : show());
    });
  }
}
