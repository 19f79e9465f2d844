import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { type AddressInfo, isIPv6 } from 'node:net';
import { Command, Flags } from '@oclif/core';
import { packageFile } from '../base/package.js';
import { withRuntime } from '../cli/connect.js';
import { environmentFlags } from '../cli/flags.js';
import { interruptible } from '../cli/interrupt.js';
import { print, printJson } from '../cli/terminal.js';
import { openEnvironment } from '../environment/access.js';
import { LOOPBACK } from '../environment/addresses.js';
import { serveMetrics } from '../report/metrics-server.js';
import { prometheusText } from '../report/prometheus.js';

export default class Metrics extends Command {
  static override summary = "Print or serve the stubs' metrics for Prometheus.";
  static override examples = [
    '<%= config.bin %> metrics',
    '<%= config.bin %> metrics --port 9464',
    '<%= config.bin %> metrics --dashboard > stubctl.json',
  ];
  static override flags = {
    ...environmentFlags,
    port: Flags.integer({
      summary: 'Serve /metrics on this port until Ctrl-C. 0 takes a free one.',
      min: 0,
      max: 65_535,
    }),
    bind: Flags.string({ summary: 'The address to serve on. Default: loopback.', dependsOn: ['port'] }),
    dashboard: Flags.boolean({ summary: 'Print the Grafana dashboard instead.', exclusive: ['port'] }),
  };

  async run(): Promise<void> {
    const { flags } = await this.parse(Metrics);
    if (flags.dashboard) return print(await readFile(packageFile('grafana', 'dashboard.json'), 'utf8'));
    const { port, bind = LOOPBACK } = flags;
    await withRuntime(flags, async (runtime, name) => {
      const open = () => openEnvironment(runtime, name);
      const environment = await open();
      if (port === undefined) return print(await prometheusText(environment));
      await interruptible(async (signal) => {
        const interrupted = once(signal, 'abort');
        const server = await serveMetrics(open, bind, port);
        const host = isIPv6(bind) ? `[${bind}]` : bind;
        const url = `http://${host}:${(server.address() as AddressInfo).port}/metrics`;
        if (flags.json) printJson({ url });
        else print(`Serving ${url} until Ctrl-C.`);
        await interrupted;
        server.close().closeAllConnections();
      });
    });
  }
}
