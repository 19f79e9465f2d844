import type { Runtime } from '../environment/runtime.js';
import { locateManifest } from '../manifest/locate.js';
import { findTarget, type Target } from '../manifest/target.js';
import { openRuntime } from '../runtimes/open.js';
import type { EnvironmentFlags } from './flags.js';
import { sshOptions } from './ssh-flags.js';
import { terminal } from './terminal.js';

/** Opens the runtime that the flags and the manifest point at, for as long as `work` takes. */
export async function withRuntime<T>(
  flags: EnvironmentFlags & { provision?: boolean },
  work: (runtime: Runtime, name: string) => Promise<T>,
  known?: Target,
): Promise<T> {
  const target = known ?? (await findTarget(locateManifest(flags.file), flags, flags.env));
  const runtime = await openRuntime({
    ...target,
    ...sshOptions(flags),
    provision: flags.provision,
    progress: terminal,
  });
  try {
    return await work(runtime, target.name);
  } finally {
    terminal.rest();
    await runtime.close();
  }
}
