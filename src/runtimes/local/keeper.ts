import type { ChildProcess } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import spawn from 'cross-spawn';
import { hasCode } from '../../base/errors.js';
import { renameOver } from '../../base/files.js';
import { bundleFile } from '../../base/package.js';
import { exitCodeOf, signalGroup } from '../../base/programs.js';
import { hasExpired } from '../../environment/record.js';
import { type Identity, identify } from './identity.js';
import { FILES, type KeeperState, type Orders, recordFileFor } from './layout.js';
import { LogWriter } from './log-writer.js';

export const STOP_GRACE_MS = 5000;
const BACK_OFF_MS = { first: 100, longest: 10_000 };
/** A child that lived this long was healthy, so the back-off starts over. */
const HEALTHY_AFTER_MS = 10_000;
const WATCH_EVERY_MS = 1000;

/** What a container engine does for one container: runs a process, keeps its log, and restarts it. */
export class Keeper {
  private readonly state: KeeperState;
  private readonly log: LogWriter;
  private readonly orders: Orders;
  private child?: ChildProcess;
  private stopping = false;
  private backOffMs = BACK_OFF_MS.first;

  constructor(
    private readonly folder: string,
    keeper: Identity,
  ) {
    // `remove` deletes the orders and then looks for a keeper. Doing the reverse here, neither can miss the other.
    this.state = { format: 1, keeper, state: 'running', restarts: 0 };
    this.record({});
    this.orders = JSON.parse(readFileSync(join(folder, FILES.orders), 'utf8'));
    this.log = new LogWriter(join(folder, FILES.log));
  }

  start(): void {
    setInterval(() => this.isWanted() || this.stop(), WATCH_EVERY_MS);
    this.run();
  }

  stop(): void {
    if (this.stopping) return;
    this.stopping = true;
    const pid = this.child?.pid;
    if (pid === undefined) this.end();
    const { signal = 'SIGTERM', graceMs = STOP_GRACE_MS } = this.orders.stop ?? {};
    const { child } = this;
    signalGroup(pid, signal);
    setTimeout(() => this.sweep(child), graceMs);
  }

  private run(): void {
    const { command, env } = this.orders;
    const [program = '', ...args] = command ?? [process.execPath, bundleFile('main.entry')];
    const startedAt = Date.now();
    // Node.js's own does not find a batch file, such as npm or jmeter on Windows.
    const child = spawn(program, args, {
      cwd: this.orders.folder ?? join(this.folder, FILES.work),
      env: { ...process.env, ...env },
      stdio: ['ignore', 'pipe', 'pipe', ...(command ? [] : ['ipc' as const])],
      // For a group of its own. On Windows it would open a console instead.
      detached: process.platform !== 'win32',
      windowsHide: true,
    });
    this.child = child;
    this.record({ state: 'running', child: child.pid === undefined ? undefined : identify(child.pid) });
    for (const output of [child.stdout, child.stderr]) output?.on('data', (chunk) => this.log.write(chunk));
    child.on('error', (error) => this.log.write(Buffer.from(`Cannot run ${program}: ${error.message}\n`)));
    child.on('exit', () => {
      // A shell or npm ends at once when asked, while the program under it still has its time.
      if (!this.isStoppingGently()) this.sweep(child);
      this.child = undefined;
    });
    child.on('close', (code, signal) => {
      if (this.isStoppingGently()) this.sweep(child);
      this.ended(exitCodeOf(code, signal), Date.now() - startedAt);
    });
  }

  private isStoppingGently(): boolean {
    return this.stopping && this.orders.stop !== undefined;
  }

  /** What it started would hold its ports and its pipes. */
  private sweep(child: ChildProcess | undefined): void {
    // A group keeps its id while it has members. Windows may give an ended process's id to another at once.
    const mayBeReused = process.platform === 'win32' && child?.exitCode !== null;
    if (child?.pid !== undefined && !mayBeReused) signalGroup(child.pid, 'SIGKILL');
    setTimeout(() => [child?.stdout, child?.stderr].map((output) => output?.destroy()), WATCH_EVERY_MS);
  }

  private ended(exitCode: number, livedMs: number): void {
    this.child = undefined;
    this.state.exitCode = exitCode;
    if (this.stopping || !this.orders.restart) this.end();
    if (livedMs > HEALTHY_AFTER_MS) this.backOffMs = BACK_OFF_MS.first;
    this.log.write(Buffer.from(`Exited with code ${exitCode}. Restarting in ${this.backOffMs} ms.\n`));
    this.record({ state: 'restarting', child: undefined, restarts: this.state.restarts + 1 });
    setTimeout(() => this.run(), this.backOffMs);
    this.backOffMs = Math.min(BACK_OFF_MS.longest, this.backOffMs * 2);
  }

  private end(): never {
    this.record({ state: 'exited', child: undefined });
    process.exit(0);
  }

  private isWanted(): boolean {
    if (!existsSync(join(this.folder, FILES.orders))) return false;
    try {
      return !hasExpired(JSON.parse(readFileSync(recordFileFor(this.folder), 'utf8')));
    } catch {
      // An unreadable record says nothing of an expiry, and is no reason to end a running test.
      return true;
    }
  }

  private record(change: Partial<KeeperState>): void {
    const path = join(this.folder, FILES.state);
    try {
      writeFileSync(`${path}.tmp`, JSON.stringify(Object.assign(this.state, change)), { mode: 0o600 });
      renameOver(`${path}.tmp`, path);
    } catch (error) {
      // With its folder gone or its disk full, the keeper must still live to stop its child.
      if (!hasCode(error, 'ENOENT', 'ENOSPC', 'EDQUOT')) throw error;
    }
  }
}
