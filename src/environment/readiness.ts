import { setTimeout as sleep } from 'node:timers/promises';
import { StubctlError } from '../base/errors.js';
import { formatDuration } from '../base/units.js';
import { EXIT_PORT_BUSY } from '../worker/spec.js';
import type { Environment } from './control.js';
import { logsOf, readableLine } from './logs.js';
import type { StubRecord } from './record.js';
import { PortBusyError, type ProcessId, type ProcessState } from './runtime.js';
import { hasFinished, processesOf, processIds, stubStatus } from './status.js';

export const DEFAULT_READY_TIMEOUT_MS = 60_000;
const LOG_LINES_SHOWN = 15;
const POLL_MS = { first: 20, longest: 500 };

/** Watches one stub start, and fails with its last log lines if it crashes or takes too long. */
export class Readiness {
  private readonly startedAt = Date.now();

  constructor(
    private readonly environment: Environment,
    private readonly entry: [string, StubRecord],
    private readonly limits: { timeoutMs: number; signal: AbortSignal; mayHaveRestarted?: boolean },
  ) {}

  /** Until a command inside the server succeeds. */
  untilSucceeds(command: string[]): Promise<void> {
    const servers = processIds(...this.entry).filter(({ role }) => role === 'server');
    const succeeds = async (id: ProcessId) => (await this.environment.site.exec(id, command)) === 0;
    return this.until(async () => (await Promise.all(servers.map(succeeds))).every(Boolean));
  }

  untilReady(): Promise<void> {
    return this.until(async (processes) => {
      const { state } = await stubStatus(this.environment, this.entry, processes);
      return state === 'ready' || state === 'finished';
    });
  }

  private async until(done: (processes: ProcessState[]) => Promise<boolean>): Promise<void> {
    const { timeoutMs, signal } = this.limits;
    for (;;) {
      const processes = await this.environment.site.processes();
      await this.failIfCrashed(processesOf(...this.entry, processes));
      if (await done(processes)) return;
      const waitedMs = Date.now() - this.startedAt;
      if (waitedMs > timeoutMs)
        throw await this.failure(`did not answer within ${formatDuration(timeoutMs)}`);
      await sleep(Math.min(POLL_MS.longest, POLL_MS.first + waitedMs / 20), undefined, { signal });
    }
  }

  private async failIfCrashed(own: ProcessState[]): Promise<void> {
    if (hasFinished(this.entry[1], own)) return;
    const explained = own.find(({ reason }) => reason !== undefined);
    if (explained) throw new StubctlError(`"${this.entry[0]}" did not start. ${explained.reason}`);
    const crashed = own.find(
      ({ state, restarts }) =>
        state === 'exited' || state === 'restarting' || (restarts > 0 && !this.limits.mayHaveRestarted),
    );
    if (!crashed) return;
    if (crashed.id.role === 'worker' && crashed.exitCode === EXIT_PORT_BUSY) {
      throw new PortBusyError(
        `Another program took a port of "${this.entry[0]}" as it started. Run "up" again.`,
      );
    }
    const code = crashed.exitCode ? ` with code ${crashed.exitCode}` : '';
    throw await this.failure(`did not start: its ${crashed.id.role} exited${code}`);
  }

  private async failure(what: string): Promise<StubctlError> {
    const [name] = this.entry;
    const lines: string[] = [];
    for await (const { line } of logsOf(this.environment, [name], { tail: LOG_LINES_SHOWN })) {
      lines.push(`  ${readableLine(line)}`);
    }
    const log = lines.length > 0 ? `Its last log lines:\n${lines.join('\n')}` : 'It logged nothing.';
    return new StubctlError(`"${name}" ${what}. ${log}`);
  }
}
