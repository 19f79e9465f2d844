import { open } from 'node:fs/promises';
import { join } from 'node:path';
import { unlessMissing } from '../../base/errors.js';
import { junitSuites } from '../../check/reports/junit.js';
import { type JunitCase, type JunitSuite, junitXml } from '../../check/reports/junit-xml.js';
import { OUTPUT_FILE } from '../workplace.js';
import { explanationOf, type RunResult, type SuiteResult } from './results.js';

const MOST_OUTPUT_BYTES = 64 * 1024;

async function endOfOutput(folder: string | undefined): Promise<string | undefined> {
  const file = folder === undefined ? undefined : await unlessMissing(open(join(folder, OUTPUT_FILE)));
  if (!file) return undefined;
  try {
    const position = Math.max(0, (await file.stat()).size - MOST_OUTPUT_BYTES);
    const { buffer, bytesRead } = await file.read({ buffer: Buffer.alloc(MOST_OUTPUT_BYTES), position });
    return buffer.toString('utf8', 0, bytesRead);
  } finally {
    await file.close();
  }
}

/** A failure that is allowed must not fail a build that reads this, so it shows as skipped. */
function excused(each: JunitCase): JunitCase {
  const [problem] = each.problems ?? [];
  return problem ? { ...each, problems: [], skipped: `Allowed to fail: ${problem.message}` } : each;
}

async function junitSuite(result: SuiteResult): Promise<JunitSuite> {
  const { label: name, status, startedAt, durationMs, reason = '', exitCode, checks } = result;
  const [message = ''] = reason.split('\n');
  const problem = { kind: exitCode ? 'failure' : 'error', message, details: explanationOf(result) } as const;
  const whole: JunitCase = {
    name,
    durationMs,
    problems: status === 'passed' || status === 'skipped' ? [] : [problem],
    skipped: status === 'skipped' ? reason : undefined,
    stdout: await endOfOutput(result.folder),
  };
  const checked = checks
    .flatMap(junitSuites)
    .flatMap((suite) => suite.cases.map((each) => ({ ...each, name: `${suite.name}: ${each.name}` })));
  const cases = [whole, ...checked];
  return { name, startedAt, durationMs, cases: status === 'allowed' ? cases.map(excused) : cases };
}

/** Each suite is a case, followed by the cases of its check files. */
export async function junitOf({ suites }: RunResult): Promise<string> {
  const all: JunitSuite[] = [];
  for (const result of suites) all.push(await junitSuite(result));
  return junitXml(all);
}
