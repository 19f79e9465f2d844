import { Args, Command, Flags } from '@oclif/core';
import { UsageError } from '../base/errors.js';
import { withRuntime } from '../cli/connect.js';
import { environmentFlags, forceFlag } from '../cli/flags.js';
import { print, printJson } from '../cli/terminal.js';
import { tuningView } from '../cli/tuning-view.js';
import { durationFlag } from '../cli/values.js';
import { checkOwner, openEnvironment } from '../environment/access.js';
import { readTuning, resetLive, setLive } from '../environment/set.js';
import { tuningAsJson } from '../environment/tuning.js';

export default class SetCommand extends Command {
  static override summary = 'Change a rate, size, delay or fault while the stub runs.';
  static override description = 'With no setting, it shows what can change. The value "none" unsets a key.';
  static override examples = [
    '<%= config.bin %> set s3-stream perMinute=600',
    '<%= config.bin %> set people fault.rate=5% fault.status=503 --for 2m',
    '<%= config.bin %> set people --reset',
  ];
  static override args = {
    stub: Args.string({ description: 'The stub to change.', required: true }),
    settings: Args.string({ description: 'KEY=VALUE, written as in the manifest.', multiple: true }),
  };
  static override flags = {
    ...environmentFlags,
    ...forceFlag,
    for: Flags.string({ summary: 'Put it back after this long, such as 2m.' }),
    reset: Flags.boolean({ summary: "Go back to the manifest's values.", exclusive: ['for'] }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(SetCommand);
    const { stub, settings = [] } = args;
    const forMs = durationFlag('--for', flags.for);
    if (flags.reset && settings.length > 0) throw new UsageError('Give settings or --reset, not both.');
    if (forMs && settings.length === 0) throw new UsageError('--for needs a setting, such as delay=2s.');

    await withRuntime(flags, async (runtime, name) => {
      const environment = await openEnvironment(runtime, name);
      const changing = flags.reset || settings.length > 0;
      if (changing) checkOwner(runtime, environment.record, flags);
      const change = () =>
        flags.reset ? resetLive(environment, stub) : setLive(environment, stub, { settings, forMs });
      const tuning = await (changing ? change() : readTuning(environment, stub));
      if (flags.json) printJson({ name, stub, keys: tuningAsJson(tuning) });
      else print(tuningView(tuning));
    });
  }
}
