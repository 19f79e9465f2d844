export { StubctlError, UsageError } from './base/errors.js';
export type { EnvironmentStatus, StubStatus } from './environment/status.js';
export type { Report, StubReport } from './report/report.js';
export { run, up } from './run/library.js';
export type { RunOptions, UpOptions } from './run/options.js';
export type { RunResult, SuiteResult } from './run/results/results.js';
export type { Stubs } from './run/stubs.js';
