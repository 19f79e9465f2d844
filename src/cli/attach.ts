import { once } from 'node:events';
import type { Actor } from '../environment/access.js';
import { down } from '../environment/down.js';
import { logOrigins, logsOf } from '../environment/logs.js';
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
  const origins = logOrigins(environment.record, stubs);
  await interruptible(async (signal) => {
    terminal.note('Attached. Ctrl-C stops the stubs.');
    await printLogs(logsOf(environment, stubs, { follow: signal }), origins, flags.json);
    if (!signal.aborted) await once(signal, 'abort');
    terminal.working('Stopping');
    await down(runtime, environment.record.name, { owner: flags.owner, force: flags.force, stubs });
  });
}
