import { basename } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { Args, Command, Flags } from '@oclif/core';
import { hasCode, StubctlError, UsageError } from '../base/errors.js';
import { formatBytes } from '../base/units.js';
import { withRuntime } from '../cli/connect.js';
import { environmentFlags } from '../cli/flags.js';
import { interruptible } from '../cli/interrupt.js';
import { destinationOf, save } from '../cli/save.js';
import { print, printJson } from '../cli/terminal.js';
import { openEnvironment } from '../environment/access.js';
import { openData } from '../environment/data.js';
import { RESULTS_FILE } from '../stubs/jmeter/command.js';

export default class Fetch extends Command {
  static override summary = "Copy a JMeter run's results, or another file of a stub's data, to this machine.";
  static override examples = [
    '<%= config.bin %> fetch load',
    '<%= config.bin %> fetch load --output reports/first.jtl',
    '<%= config.bin %> fetch load jmeter.log --output -',
  ];
  static override args = {
    stub: Args.string({ description: 'The stub that has the file.', required: true, ignoreStdin: true }),
    file: Args.string({
      description: "Its path in the stub's data.",
      default: RESULTS_FILE,
      ignoreStdin: true,
    }),
  };
  static override flags = {
    ...environmentFlags,
    output: Flags.string({ char: 'o', summary: 'A file, a folder, or - for stdout. Default: this folder.' }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Fetch);
    const { stub, file } = args;
    await withRuntime(flags, async (runtime, name) => {
      const content = await openData(await openEnvironment(runtime, name), stub, file);
      if (!content)
        throw new StubctlError(`"${stub}" has no ${file}. Check the name, and "stubctl logs ${stub}".`);
      try {
        if (flags.output === '-') return await pipeline(content, process.stdout, { end: false });
        const path = await destinationOf(basename(file), flags.output);
        const bytes = await interruptible((signal) => save(content, path, signal));
        if (flags.json) printJson({ stub, file, path, bytes });
        else print(`Saved ${path} (${formatBytes(bytes)}).`);
      } catch (error) {
        throw hasCode(error, 'EISDIR') ? new UsageError(`${file} is a folder. Name a file in it.`) : error;
      } finally {
        content.destroy();
      }
    });
  }
}
