import { Args, Command } from '@oclif/core';
import { UsageError } from '../../base/errors.js';
import { jsonFlag, manifestFlags } from '../../cli/flags.js';
import { sshFlags, sshOptions } from '../../cli/ssh-flags.js';
import { print, printJson, terminal } from '../../cli/terminal.js';
import { type Change, provision } from '../../hosts/provision/provision.js';
import { locateManifest } from '../../manifest/locate.js';
import { findTarget } from '../../manifest/target.js';

const SENTENCES: Record<Change, string> = {
  installed: 'Installed Docker.',
  started: 'Started Docker.',
  'joined-group': 'Added you to the group docker, which is as good as root there.',
};

const { file, env, host } = manifestFlags;

export default class HostProvision extends Command {
  static override summary = 'Check a host, and install and start Docker where it is missing.';
  static override description = 'It does only what is missing, so it can be run again.';
  static override examples = ['<%= config.bin %> host provision --host ssh://deploy@stubs.example.com'];
  static override args = {
    host: Args.string({ description: "The same as --host. Default: the manifest's host." }),
  };
  static override flags = { file, env, host, ...sshFlags, ...jsonFlag };

  async run(): Promise<void> {
    const { args, flags } = await this.parse(HostProvision);
    const host =
      args.host || flags.host || (await findTarget(locateManifest(flags.file), {}, flags.env)).host;
    if (!host) throw new UsageError('Name the host: --host ssh://user@host, or "host:" in the manifest.');
    const options = { ...sshOptions(flags), progress: terminal };
    const { system, dockerVersion, changes } = await provision(host, options).finally(() => terminal.rest());
    if (flags.json) return printJson({ host, system, dockerVersion, changes });
    const done = changes.length > 0 ? changes.map((change) => SENTENCES[change]) : ['Nothing to change.'];
    print([...done, `${host} is ready: Docker ${dockerVersion} on ${system}.`].join('\n'));
  }
}
