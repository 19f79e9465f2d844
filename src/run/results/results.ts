// What a run gives. results.json is this, as it is.
import { formatDuration } from '../../base/units.js';
import type { RunResult as CheckResults } from '../../check/results.js';
import type { Verdict } from '../../report/report.js';
import type { Combination } from '../model.js';
import type { StubOutcome } from '../session/recorder.js';

const RESULTS_FORMAT = 1;

/** `allowed`: it failed, and has `allowFailure`. */
const STATUSES = ['passed', 'failed', 'allowed', 'skipped', 'interrupted'] as const;

export type Status = (typeof STATUSES)[number];

export interface SuiteResult {
  label: string;
  suite: string;
  matrix: Combination;
  status: Status;
  startedAt: string;
  durationMs: number;
  /** Why it failed, or was skipped. */
  reason?: string;
  /** Of its test, or of the step that failed. */
  exitCode?: number;
  /** Its results' folder. */
  folder?: string;
  /** Its own, or that of a state which failed and was kept. */
  environment?: { name: string; runtime: string; host?: string; kept: boolean };
  /** Whether the stubs kept up. */
  verdict?: Verdict;
  stubs: StubOutcome[];
  checks: CheckResults[];
}

export interface RunResult {
  format: typeof RESULTS_FORMAT;
  status: 'passed' | 'failed' | 'interrupted';
  startedAt: string;
  durationMs: number;
  folder: string;
  counts: Record<Status, number>;
  suites: SuiteResult[];
}

export function totalOf(suites: SuiteResult[], startedAt: Date, folder: string): RunResult {
  const count = (wanted: Status) => suites.filter(({ status }) => status === wanted).length;
  return {
    format: RESULTS_FORMAT,
    status: (['interrupted', 'failed'] as const).find((status) => count(status) > 0) ?? 'passed',
    startedAt: startedAt.toISOString(),
    durationMs: Date.now() - startedAt.getTime(),
    folder,
    counts: Object.fromEntries(STATUSES.map((status) => [status, count(status)])) as RunResult['counts'],
    suites,
  };
}

export function summaryOf({ counts, durationMs }: RunResult): string {
  const words = { allowed: 'allowed to fail' } as Partial<Record<Status, string>>;
  const shown = STATUSES.filter((status) => counts[status] > 0 || status === 'passed');
  const parts = shown.map((status) => `${counts[status]} ${words[status] ?? status}`);
  return `${parts.join(', ')} in ${formatDuration(durationMs)}.`;
}

/** The reason, and then the last log lines of the services, where the reason does not hold them already. */
export function explanationOf({ reason = '', stubs }: SuiteResult): string {
  const logs = stubs
    .filter(({ isServer, lastLines }) => isServer && lastLines.length > 0)
    .map(({ name, lastLines }) => ({ name, text: lastLines.map((line) => `  ${line}`).join('\n') }))
    .filter(({ text }) => !reason.includes(text));
  return [reason, ...logs.map(({ name, text }) => `The last log lines of "${name}":\n${text}`)].join('\n');
}
