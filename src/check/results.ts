// What a run gives. The JSON and YAML reports are this, as it is.
import { formatDuration } from '../base/units.js';

export type Status = 'PASS' | 'FAIL' | 'SKIP';

export interface Remark {
  file: string;
  line?: number;
  message: string;
}

export interface Failure extends Remark {
  /** `assertion`: a value was not as expected. `error`: the suite is wrong, or a step could not run. */
  kind: 'assertion' | 'error';
  expected?: string;
  actual?: string;
}

export interface StepResult {
  name: string;
  status: Status;
  durationMs: number;
  retries: number;
  failures: Failure[];
  info: string[];
  /** What the step gave, as JSON. Kept where it failed, and under `--verbose`. */
  output?: string;
}

export interface CaseResult {
  name: string;
  status: Status;
  durationMs: number;
  /** Why it did not run. */
  skipped?: string;
  /** Its steps, then its sensors. */
  steps: StepResult[];
}

export interface SuiteResult {
  name: string;
  file: string;
  status: Status;
  startedAt: string;
  durationMs: number;
  warnings: Remark[];
  cases: CaseResult[];
}

export interface RunResult {
  format: 1;
  status: Status;
  durationMs: number;
  /** Of cases. */
  counts: { passed: number; failed: number; skipped: number };
  suites: SuiteResult[];
}

/** Failed if any part failed, and skipped if every part was. */
export function statusOf(parts: readonly { status: Status }[]): Status {
  if (parts.some(({ status }) => status === 'FAIL')) return 'FAIL';
  return parts.some(({ status }) => status === 'PASS') ? 'PASS' : 'SKIP';
}

export function describeRemark({ file, line, message }: Remark): string {
  return `${line === undefined ? file : `${file}:${line}`}: ${message}`;
}

export function describeFailure(failure: Failure): string {
  const { expected, actual } = failure;
  const values = expected === undefined ? '' : `\n  expected: ${expected}\n  actual:   ${actual}`;
  return describeRemark(failure) + values;
}

export const failuresOf = ({ steps }: CaseResult): Failure[] => steps.flatMap(({ failures }) => failures);

export function summaryOf({ counts: { passed, failed, skipped }, durationMs }: RunResult): string {
  return `${passed} passed, ${failed} failed, ${skipped} skipped in ${formatDuration(durationMs)}`;
}
