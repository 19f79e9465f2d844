import { Args, Command, Flags } from '@oclif/core';
import { attach } from '../cli/attach.js';
import { withRuntime } from '../cli/connect.js';
import { environmentFlags, forceFlag } from '../cli/flags.js';
import { interruptible } from '../cli/interrupt.js';
import { manifestFor } from '../cli/manifest.js';
import { overridesOf, stubFlags } from '../cli/stub-flags.js';
import { print, printJson, terminal } from '../cli/terminal.js';
import { changesView, exposureNote, upView } from '../cli/up-view.js';
import type { Runtime } from '../environment/runtime.js';
import { environmentStatus } from '../environment/status.js';
import { up } from '../environment/up.js';

export default class Up extends Command {
  static override summary = 'Start stubs and what they depend on, and return when they answer.';
  static override description =
    'Run again, it changes only what differs. If it fails, it undoes what it started.';
  static override examples = [
    '<%= config.bin %> up',
    '<%= config.bin %> up s3-stream --kb-size 64 --per-minute 10',
    '<%= config.bin %> up people --set people.port=8080 --dry-run',
  ];
  static override args = {
    stubs: Args.string({ description: 'The stubs to start. Default: all.', multiple: true }),
  };
  static override flags = {
    ...environmentFlags,
    ...forceFlag,
    ...stubFlags,
    ttl: Flags.string({ summary: 'Stop the environment after this long, such as 8h.', env: 'STUBCTL_TTL' }),
    'dry-run': Flags.boolean({ summary: 'Say what would change, and change nothing.' }),
    provision: Flags.boolean({
      summary: 'First install and start Docker on the host, where it is missing.',
      exclusive: ['dry-run'],
    }),
    attach: Flags.boolean({
      summary: 'Stay, show the logs, and stop the stubs on Ctrl-C.',
      exclusive: ['dry-run'],
    }),
  };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(Up);
    const { stubs } = args;
    const manifest = await manifestFor(flags, { stubs, ...overridesOf(flags), ttl: flags.ttl });
    const options = {
      stubs,
      owner: flags.owner,
      force: flags.force,
      dryRun: flags['dry-run'],
      progress: terminal,
    };

    const work = async (runtime: Runtime, name: string) => {
      const result = await interruptible((signal) => up(runtime, manifest, { ...options, signal }));
      const { environment, plan, changes } = result;
      if (options.dryRun) {
        return flags.json ? printJson({ name, runtime: runtime.name, changes }) : print(changesView(changes));
      }
      const status = await environmentStatus(environment, runtime.name);
      if (flags.json) printJson({ ...status, changes });
      else print(upView(status, plan, changes, flags));
      const note = exposureNote(plan, runtime.name);
      if (note) terminal.note(note);
      if (flags.attach) await attach(runtime, result, flags);
    };
    await withRuntime(flags, work, manifest.target);
  }
}
