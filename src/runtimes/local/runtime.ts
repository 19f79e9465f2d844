import { once } from 'node:events';
import { readdir } from 'node:fs/promises';
import { connect, createServer } from 'node:net';
import { hasCode, StubctlError, unlessMissing } from '../../base/errors.js';
import { homePath } from '../../base/home.js';
import type { Progress } from '../../base/progress.js';
import type { EnvironmentRecord } from '../../environment/record.js';
import type { Runtime, Site } from '../../environment/runtime.js';
import { NAME } from '../../manifest/names.js';
import { LocalSite } from './site.js';

const LAST_PRIVILEGED_PORT = 1023;
/** Windows takes two seconds to refuse a connection. */
const ANSWER_WITHIN_MS = 50;

function accepts(host: string, port: number): Promise<boolean> {
  const socket = connect({ host, port, signal: AbortSignal.timeout(ANSWER_WITHIN_MS) });
  const answered = once(socket, 'connect').then(
    () => true,
    () => false,
  );
  return answered.finally(() => socket.destroy());
}

/** Plain processes on this machine. */
export class LocalRuntime implements Runtime {
  readonly name = 'local';
  readonly containers = false;
  readonly shared = false;
  private readonly folder = homePath('local');

  constructor(private readonly progress: Progress) {}

  async environments(): Promise<EnvironmentRecord[]> {
    const names = (await unlessMissing(readdir(this.folder)))?.filter((name) => NAME.test(name)) ?? [];
    const records = await Promise.all(names.map((name) => this.loadOrWarn(name)));
    return records.filter((record) => record !== undefined);
  }

  site(environment: string): Site {
    return new LocalSite(homePath('local', environment), this.progress);
  }

  async portHolder(address: string, port: number): Promise<string | undefined> {
    const probe = createServer((socket) => socket.destroy());
    try {
      await once(probe.listen(port, address), 'listening');
    } catch (error) {
      if (hasCode(error, 'EADDRINUSE')) return 'another program';
      // Windows keeps whole ranges back for Hyper-V.
      if (hasCode(error, 'EACCES') && port > LAST_PRIVILEGED_PORT) return 'the operating system';
      if (hasCode(error, 'EACCES'))
        throw new StubctlError(`You may not listen on port ${port}. Choose one above 1023, or auto.`);
      if (hasCode(error, 'EADDRNOTAVAIL'))
        throw new StubctlError(`${address} is no address of this machine. Change "bind".`);
      throw error;
    }
    await once(probe.close(), 'close');
    // macOS and Windows let one address of a port be taken from under a program that listens on all of them.
    return process.platform !== 'linux' && (await accepts(address, port)) ? 'another program' : undefined;
  }

  close(): Promise<void> {
    return Promise.resolve();
  }

  /** One unreadable record must not stand in the way of the other environments. */
  private async loadOrWarn(name: string): Promise<EnvironmentRecord | undefined> {
    try {
      return await this.site(name).load();
    } catch (error) {
      if (!(error instanceof StubctlError)) throw error;
      this.progress.note(error.message);
      return undefined;
    }
  }
}
