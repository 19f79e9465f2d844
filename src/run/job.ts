import { join } from 'node:path';
import { messageOf, StubctlError } from '../base/errors.js';
import { type Report, summaryOf } from '../report/report.js';
import type { Job } from './model.js';
import { saveReport } from './results/folder.js';
import type { SuiteResult } from './results/results.js';
import { namesOf } from './select.js';
import type { Session } from './session/session.js';
import { StateError, type States } from './states/builder.js';
import type { Stage } from './steps/stage.js';
import { runSteps, StepError } from './steps/step.js';
import { waitFor } from './steps/wait.js';
import { within } from './time.js';
import { openSession, transcribe, type Workplace } from './workplace.js';

/** Whoever pressed Ctrl-C is waiting. */
const AFTER_INTERRUPT_MS = 30_000;

export interface JobOptions extends Pick<Stage, 'aws' | 'attached'> {
  /** A suite fails if a stub did not keep up. */
  failIfSaturated?: boolean;
  onReport?(report: Report, label: string): void;
}

/** One job, from its saved state until its environment is gone. Whatever goes wrong becomes part of its result. */
export class JobRun {
  private readonly result: SuiteResult;
  private readonly failures: unknown[] = [];

  constructor(
    private readonly job: Job,
    private readonly workplace: Workplace,
    private readonly options: JobOptions,
  ) {
    const { label, suite, combination: matrix } = job;
    const times = { startedAt: new Date().toISOString(), durationMs: 0 };
    this.result = { label, suite: suite.name, matrix, status: 'passed', ...times, stubs: [], checks: [] };
  }

  async run(states: States): Promise<SuiteResult> {
    const { job, result, failures } = this;
    const { signal } = this.workplace;
    if (job.skipped) return { ...result, status: 'skipped', reason: job.skipped };
    await this.attempt(async () => this.runIn(await this.open(states)));
    result.durationMs = Date.now() - Date.parse(result.startedAt);
    const [first] = failures;
    if (first === undefined) return result;
    return {
      ...result,
      status: failures.includes(signal.reason)
        ? 'interrupted'
        : job.suite.allowFailure
          ? 'allowed'
          : 'failed',
      reason: [...new Set(failures.map(messageOf))].join('\n'),
      exitCode: failures.find((failure) => failure instanceof StepError)?.code ?? result.exitCode,
      ...(first instanceof StateError && first.remains),
    };
  }

  /** Tells whether the work succeeded. */
  private async attempt(work: () => Promise<unknown>): Promise<boolean> {
    try {
      await work();
      return true;
    } catch (error) {
      this.failures.push(error);
      return false;
    }
  }

  private async open(states: States): Promise<Session> {
    const { workplace } = this;
    const { label, suite, variant, combination } = this.job;
    workplace.signal.throwIfAborted();
    const state = suite.state === undefined ? undefined : variant.states.get(suite.state);
    const from = state && (await states.obtain(state, variant));
    const folder = join(workplace.folder, [suite.name, ...namesOf(combination)].join('.'));
    return openSession(workplace, label, { manifest: variant.manifest, stubs: suite.stubs, from, folder });
  }

  private async runIn(session: Session): Promise<void> {
    const { result, workplace } = this;
    const { folder, progress } = session.request;
    if (await this.attempt(() => session.start(workplace.signal))) {
      await this.test(session);
      if (!workplace.signal.aborted) await this.attempt(() => this.report(session));
    }
    const kept = Boolean(workplace.keep) && this.failures.length > 0 && !workplace.signal.aborted;
    Object.assign(result, { folder, environment: { ...session.manifest.target, kept } });
    if (!kept) {
      progress.working('Stopping');
      await this.attempt(() => session.stop());
    }
    await this.attempt(async () => {
      result.stubs = await session.collect();
    });
    await (kept ? session.keep() : session.remove());
  }

  private async test(session: Session): Promise<void> {
    const { job, workplace, result } = this;
    const { suite, variant, test, label } = job;
    const { aws, attached } = this.options;
    const output = transcribe(workplace, label, session.request.folder);
    const stage = { session, output, aws, env: { ...variant.variables, ...suite.env } };
    // A command that has the terminal would write on the end of a line that is meant to change.
    session.request.progress[attached === 'terminal' ? 'note' : 'working']('Testing');
    await this.attempt(() =>
      within(suite.timeoutMs, [workplace.signal, session.death], async (signal) => {
        await waitFor(suite.waitOn, workplace.project.file.folder, { ...stage, signal });
        await runSteps(suite.before, { ...stage, signal });
        await runSteps([test], {
          ...stage,
          signal,
          attached,
          onChecks: (checks) => result.checks.push(checks),
        });
        result.exitCode = 0;
      }),
    );
    // A death may be why the test failed, or have come too late to end it.
    await this.attempt(async () => {
      await session.look();
      session.death.throwIfAborted();
    });
    const wasInterrupted = workplace.signal.aborted;
    const timeoutMs = wasInterrupted ? Math.min(suite.timeoutMs, AFTER_INTERRUPT_MS) : suite.timeoutMs;
    await within(timeoutMs, wasInterrupted ? [] : [workplace.signal], async (signal) => {
      for (const step of suite.after)
        if (!signal.aborted) await this.attempt(() => runSteps([step], { ...stage, signal }));
    });
  }

  private async report(session: Session): Promise<void> {
    const report = await session.report();
    this.result.verdict = report.verdict;
    await saveReport(report, session.request.folder);
    this.options.onReport?.(report, this.job.label);
    if (this.options.failIfSaturated && report.verdict === 'saturated')
      throw new StubctlError(summaryOf(report));
  }
}
