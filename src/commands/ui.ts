import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { Command, Flags } from '@oclif/core';
import { withRuntime } from '../cli/connect.js';
import { environmentFlags, forceFlag } from '../cli/flags.js';
import { interruptible } from '../cli/interrupt.js';
import { print, printJson, terminal } from '../cli/terminal.js';
import { Desk } from '../console/desk.js';
import { consoleToken, linkTo, openInBrowser } from '../console/link.js';
import { serveConsole } from '../console/server.js';
import { openEnvironment } from '../environment/access.js';
import { LOOPBACK } from '../environment/addresses.js';

export default class Ui extends Command {
  static override summary = 'Serve the web console on loopback, until Ctrl-C.';
  static override description =
    'The link that it prints holds a new token. With STUBCTL_UI_TOKEN, that is the token, and it is not printed.';
  static override examples = ['<%= config.bin %> ui --open', '<%= config.bin %> ui --port 4400'];
  static override flags = {
    ...environmentFlags,
    ...forceFlag,
    port: Flags.integer({ summary: 'The port to serve on. Default: a free one.', min: 0, max: 65_535 }),
    open: Flags.boolean({ summary: 'Open it in your browser.' }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Ui);
    const chosen = process.env.STUBCTL_UI_TOKEN;
    const token = consoleToken(chosen);
    await withRuntime(flags, async (runtime, name) => {
      await openEnvironment(runtime, name);
      await interruptible(async (signal) => {
        const interrupted = once(signal, 'abort');
        const server = await serveConsole(new Desk(runtime, name, flags), token, flags.port ?? 0);
        try {
          const address = `http://${LOOPBACK}:${(server.address() as AddressInfo).port}/`;
          const link = linkTo(address, token);
          const tidy = flags.open ? await openInBrowser(link, terminal) : undefined;
          const url = chosen ? address : link;
          if (flags.json) printJson({ name, url });
          else print(`The console of "${name}" is served until Ctrl-C:\n\n  ${url}\n`);
          await interrupted;
          await tidy?.();
        } finally {
          server.close().closeAllConnections();
        }
      });
    });
  }
}
