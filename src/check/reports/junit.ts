import { type CaseResult, describeFailure, describeRemark, failuresOf, type RunResult } from '../results.js';
import type { JunitCase, JunitSuite } from './junit-xml.js';

function junitCase(result: CaseResult): JunitCase {
  const { name, durationMs, status, skipped = 'No step ran.', steps } = result;
  return {
    name,
    durationMs,
    problems: failuresOf(result).map((failure) => ({
      kind: failure.kind === 'error' ? 'error' : 'failure',
      message: describeRemark(failure),
      details: describeFailure(failure),
    })),
    skipped: status === 'SKIP' ? skipped : undefined,
    stdout: steps.flatMap(({ info, output }) => (output ? [...info, output] : info)).join('\n'),
  };
}

export function junitSuites({ suites }: RunResult): JunitSuite[] {
  return suites.map((suite) => ({ ...suite, cases: suite.cases.map(junitCase) }));
}
