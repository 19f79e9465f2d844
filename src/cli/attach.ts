import { once } from 'node:events';
import type { Actor } from '../environment/access.js';
import { down } from '../environment/down.js';
import { logsOf } from '../environment/logs.js';
import type { Runtime } from '../environment/runtime.js';
import type { UpResult } from '../environment/up.js';
import { interruptible } from './interrupt.js';
import { printLogs } from './logs-view.js';
import { terminal } from './terminal.js';

/** Shows the stubs' logs until Ctrl-C, and then stops them. */
export async function attach(
  runtime: Runtime,
  { environment, plan }: UpResult,
  flags: Actor & { json: boolean },
) {
  const stubs = plan.stubs.map(({ name }) => name);
  await interruptible(async (signal) => {
    terminal.note('Attached. Ctrl-C stops the stubs.');
    await printLogs(logsOf(environment, stubs, { follow: signal }), stubs, flags.json);
    if (!signal.aborted) await once(signal, 'abort');
    terminal.working('Stopping');
    await down(runtime, environment.record.name, { owner: flags.owner, force: flags.force, stubs });
  });
}
