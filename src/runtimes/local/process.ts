import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { chmod, copyFile, mkdir, rm, symlink, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { StubctlError } from '../../base/errors.js';
import { readOwnJson, writeAtomically } from '../../base/files.js';
import { bundleFile } from '../../base/package.js';
import { EXIT, signalGroup } from '../../base/programs.js';
import type { Launch, ProcessState } from '../../environment/runtime.js';
import { type Identity, isAlive } from './identity.js';
import { STOP_GRACE_MS } from './keeper.js';
import { FILES, type KeeperState, type Orders } from './layout.js';

const POLL_MS = 10;

async function endsWithin(identity: Identity, timeoutMs: number): Promise<boolean> {
  const deadline = Date.now() + timeoutMs;
  while (isAlive(identity)) {
    if (Date.now() > deadline) return false;
    await sleep(POLL_MS);
  }
  return true;
}

/** Signals it only while it is still the process that was recorded. */
async function end(identity: Identity | undefined, graceMs: number): Promise<void> {
  for (const signal of ['SIGTERM', 'SIGKILL'] as const) {
    if (!isAlive(identity)) return;
    signalGroup(identity.pid, signal);
    if (await endsWithin(identity, graceMs)) return;
  }
  throw new StubctlError(`Process ${identity?.pid} does not end, even when killed. Try again in a moment.`);
}

/** One process and its keeper, as the CLI sees them: a folder. */
export class LocalProcess {
  constructor(private readonly folder: string) {}

  get workFolder(): string {
    return join(this.folder, FILES.work);
  }

  get logFile(): string {
    return join(this.folder, FILES.log);
  }

  async create({ program, env, restart, plainOnly, files, stop }: Launch, dataFolder: string): Promise<void> {
    for (const folder of [this.workFolder, dataFolder]) await mkdir(folder, { recursive: true, mode: 0o700 });
    await symlink(dataFolder, join(this.workFolder, 'data'), 'junction');
    for (const file of files) {
      const path = join(this.workFolder, file.path);
      await mkdir(dirname(path), { recursive: true });
      await ('text' in file ? writeFile(path, file.text) : copyFile(file.localPath, path));
      await chmod(path, 'executable' in file && file.executable ? 0o700 : 0o600);
    }
    const extraAuthorities = process.env.NODE_EXTRA_CA_CERTS;
    const orders: Orders = {
      format: 1,
      command: 'command' in program ? program.command : undefined,
      folder: 'command' in program ? program.folder : undefined,
      stop,
      env: plainOnly || !extraAuthorities ? env : { NODE_EXTRA_CA_CERTS: extraAuthorities, ...env },
      restart,
    };
    await writeAtomically(join(this.folder, FILES.orders), JSON.stringify(orders));
  }

  /** Resolves once the keeper has recorded itself, so that `stop` will find it. */
  async start(): Promise<void> {
    const keeper = spawn(process.execPath, [bundleFile('keeper.entry', 'cjs'), this.folder], {
      cwd: dirname(this.folder),
      // With this variable Node.js 20 takes twice as long to start, so only the orders pass it on, to who may need it.
      env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
      detached: true,
      windowsHide: true,
    });
    const [answer] = await Promise.race([once(keeper, 'message'), once(keeper, 'exit')]);
    if (answer !== 'started')
      throw new StubctlError(`Cannot start a process in ${this.folder}. Is the disk full?`);
    if (keeper.connected) keeper.disconnect();
    keeper.unref();
  }

  async stop(graceMs?: number): Promise<void> {
    await end((await this.recorded())?.keeper, (graceMs ?? (await this.graceMs())) + 2000);
    // Read again: until it ended, the keeper could start another child.
    await end((await this.recorded())?.child, STOP_GRACE_MS);
  }

  async remove(): Promise<void> {
    const graceMs = await this.graceMs();
    await rm(join(this.folder, FILES.orders), { force: true });
    await this.stop(graceMs);
    await rm(this.folder, { recursive: true, force: true, maxRetries: 3 });
  }

  async state(): Promise<Omit<ProcessState, 'id'>> {
    const recorded = await this.recorded();
    if (!recorded) return { state: 'created', restarts: 0 };
    const { state, restarts, exitCode, keeper, child } = recorded;
    if (isAlive(keeper)) return { state, restarts, exitCode, pid: child?.pid };
    // The keeper may have written its last word since we read.
    const last = await this.recorded();
    return { state: 'exited', restarts, exitCode: last?.state === 'exited' ? last.exitCode : EXIT.killed };
  }

  async hasFile(path: string): Promise<boolean> {
    const folder = (await this.read<Orders>(FILES.orders))?.folder ?? this.workFolder;
    return existsSync(resolve(folder, path));
  }

  private async graceMs(): Promise<number> {
    return (await this.read<Orders>(FILES.orders))?.stop?.graceMs ?? STOP_GRACE_MS;
  }

  private recorded(): Promise<KeeperState | undefined> {
    return this.read(FILES.state);
  }

  private async read<T>(name: string): Promise<T | undefined> {
    try {
      return await readOwnJson<T>(join(this.folder, name));
    } catch (error) {
      // Only a power cut leaves it half written, and then nothing that it named runs.
      if (error instanceof SyntaxError) return undefined;
      throw error;
    }
  }
}
