import { resolve } from 'node:path';
import { homePath } from '../../base/home.js';
import { ownerOf } from '../../environment/access.js';
import type { Runtime } from '../../environment/runtime.js';
import type { Variables } from '../../environment/variables.js';
import type { SshOptions } from '../../hosts/ssh/options.js';
import type { Target } from '../../manifest/target.js';
import { openRuntime } from '../../runtimes/open.js';

export interface AccessOptions extends SshOptions {
  owner?: string;
}

/** The way to wherever a run's environments are. Each runtime is opened once, on first use. */
export class Access {
  private readonly opened = new Map<string, Promise<Runtime>>();

  constructor(readonly options: AccessOptions) {}

  runtimeFor({ runtime, host }: Target): Promise<Runtime> {
    const key = JSON.stringify([runtime, host]);
    const opening = this.opened.get(key) ?? openRuntime({ ...this.options, runtime, host });
    this.opened.set(key, opening);
    return opening;
  }

  /** With these, any `stubctl` command acts on that environment. */
  pointerTo({ name, runtime, host = '' }: Target): Variables {
    const { sshKey, knownHosts } = this.options;
    return {
      STUBCTL_HOME: homePath(),
      STUBCTL_NAME: name,
      STUBCTL_RUNTIME: runtime,
      STUBCTL_HOST: host,
      STUBCTL_OWNER: ownerOf(this.options),
      ...(sshKey && { STUBCTL_SSH_KEY: resolve(sshKey) }),
      ...(knownHosts && { STUBCTL_KNOWN_HOSTS: resolve(knownHosts) }),
    };
  }

  async close(): Promise<void> {
    for (const outcome of await Promise.allSettled(this.opened.values()))
      if (outcome.status === 'fulfilled') await outcome.value.close();
  }
}
