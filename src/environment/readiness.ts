import { setTimeout as sleep } from 'node:timers/promises';
import { StubctlError } from '../base/errors.js';
import { formatDuration } from '../base/units.js';
import type { Probe } from '../stubs/needs.js';
import { EXIT_PORT_BUSY } from '../worker/spec.js';
import type { Environment } from './control.js';
import { lastWords } from './logs.js';
import { type Viewpoint, whyNotYet } from './probes.js';
import type { StubRecord } from './record.js';
import { PortBusyError, type ProcessId, type ProcessState } from './runtime.js';
import { hasFinished, processesOf, processIds, stubStatus } from './status.js';

export const DEFAULT_READY_TIMEOUT_MS = 60_000;
const POLL_MS = { first: 40, longest: 500 };

/** Watches one stub start, and fails with its last log lines if it crashes or takes too long. */
export class Readiness {
  private readonly startedAt = Date.now();
  private lastReason?: string;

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
      const { state, reason } = await stubStatus(this.environment, this.entry, processes);
      this.lastReason = reason;
      return state === 'ready' || state === 'finished';
    });
  }

  /** One after the other, each with its own time. */
  async untilPassed(probes: Probe[], from: Pick<Viewpoint, 'bind' | 'hasFile'>): Promise<void> {
    const viewpoint = { ...from, environment: this.environment, signal: this.limits.signal };
    for (const probe of probes) {
      const deadline = Date.now() + probe.timeoutMs;
      const passes = async (processes: ProcessState[]) => {
        const why = await whyNotYet(probe, viewpoint);
        if (why === undefined) return true;
        const hasEnded = hasFinished(this.entry[1], processesOf(...this.entry, processes));
        if (hasEnded) throw await this.failure(`ended before "${probe.label}" passed: ${why}`);
        if (Date.now() < deadline) return false;
        throw await this.failure(`waited ${formatDuration(probe.timeoutMs)} for "${probe.label}": ${why}`);
      };
      await this.until(passes, Number.POSITIVE_INFINITY);
    }
  }

  private async until(
    done: (processes: ProcessState[]) => Promise<boolean>,
    timeoutMs = this.limits.timeoutMs,
  ): Promise<void> {
    const { signal } = this.limits;
    for (;;) {
      const processes = await this.environment.site.processes();
      await this.failIfCrashed(processesOf(...this.entry, processes));
      if (await done(processes)) return;
      const waitedMs = Date.now() - this.startedAt;
      if (waitedMs > timeoutMs) {
        const why = this.lastReason ? `: ${this.lastReason}` : '';
        throw await this.failure(`was not ready within ${formatDuration(timeoutMs)}${why}`);
      }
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
    return new StubctlError(`"${name}" ${what}. ${await lastWords(this.environment, name)}`);
  }
}
