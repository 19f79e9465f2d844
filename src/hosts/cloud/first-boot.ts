import { setTimeout as sleep } from 'node:timers/promises';
import { StubctlError, UsageError } from '../../base/errors.js';
import { provisionHost } from '../provision/provision.js';
import { connectSsh, type SshConnection, type SshOptions } from '../ssh/connect.js';
import { type Driver, type Machine, urlOf } from './driver.js';
import { recordHostKey, replaceHostKey } from './keys.js';

export interface BootOptions extends SshOptions {
  signal: AbortSignal;
  pollMs: number;
}

/** Takes a machine from "ordered" to a Docker host whose key is known. */
export class FirstBoot {
  /** What stood in the way last, for the message if time runs out. */
  obstacle = 'It was still starting.';

  constructor(
    private readonly driver: Driver,
    private readonly options: BootOptions,
  ) {}

  async complete(ordered: Machine, firstKey: string): Promise<Machine> {
    const { progress, signal } = this.options;
    progress.working(`Waiting for ${ordered.name} to start`);
    const { machine, url } = await this.started(ordered.id);
    progress.working(`Waiting for SSH on ${machine.address}`);
    const hostKey = await this.connected(url, firstKey, replaceHostKey);
    await this.connected(url, hostKey, (connection) => provisionHost(connection, progress));
    signal.throwIfAborted();
    await recordHostKey(machine, hostKey, this.options);
    return machine;
  }

  private pause(): Promise<void> {
    return sleep(this.options.pollMs, undefined, { signal: this.options.signal });
  }

  private async started(id: string): Promise<{ machine: Machine; url: string }> {
    for (; ; await this.pause()) {
      const machine = await this.driver.find(id, this.options.signal);
      const url = machine && urlOf(machine);
      if (url && machine.state === 'running') return { machine, url };
    }
  }

  /** Until cloud-init has done its part, sshd may be down, show another key, or not know ours. */
  private async connect(url: string, pinnedHostKey: string): Promise<SshConnection> {
    for (; ; await this.pause()) {
      try {
        return await connectSsh(url, { ...this.options, pinnedHostKey });
      } catch (error) {
        this.options.signal.throwIfAborted();
        if (!(error instanceof StubctlError) || error instanceof UsageError) throw error;
        this.obstacle = error.message;
      }
    }
  }

  private async connected<T>(
    url: string,
    hostKey: string,
    work: (connection: SshConnection) => Promise<T>,
  ): Promise<T> {
    const connection = await this.connect(url, hostKey);
    const close = () => connection.close();
    this.obstacle = 'It was still being set up.';
    this.options.signal.addEventListener('abort', close);
    try {
      return await work(connection);
    } finally {
      this.options.signal.removeEventListener('abort', close);
      await close();
    }
  }
}
