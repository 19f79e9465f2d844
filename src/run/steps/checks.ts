import { homedir } from 'node:os';
import { runChecks } from '../../check/check.js';
import {
  type CaseResult,
  describeFailure,
  describeRemark,
  failuresOf,
  summaryOf,
} from '../../check/results.js';
import { optionsFrom } from '../../check/settings.js';
import { printable } from '../../environment/logs.js';
import type { Variables } from '../../environment/variables.js';
import type { Stage } from './stage.js';

function describeCase(result: CaseResult, file: string): string {
  const failures = failuresOf(result).map((failure) => describeFailure(failure).replace(/^/gm, '  '));
  return [`${result.status} ${file}: ${result.name}`, ...failures].join('\n');
}

/** Runs check files in this process, and gives the exit code that `stubctl check` would. */
export async function runCheckFiles(
  { checks, folder }: { checks: string[]; folder: string },
  variables: Variables,
  { signal, output, onChecks }: Stage,
): Promise<number> {
  const say = (text: string) => output(`${printable(text)}\n`, 'stdout');
  const settings = await optionsFrom(
    {},
    ({ origin: file, line }, message) => say(`Warning: ${describeRemark({ file, line, message })}`),
    { folders: [folder, homedir()] },
  );
  const results = await runChecks(checks, {
    ...settings,
    variables: { ...settings.variables, ...variables },
    // The run's own reports hold every case, and combinations would write over each other's.
    formats: [],
    signal,
    onCase: (result, file) => say(describeCase(result, file)),
  });
  for (const warning of results.suites.flatMap(({ warnings }) => warnings))
    say(`Warning: ${describeRemark(warning)}`);
  say(summaryOf(results));
  onChecks?.(results);
  return results.status === 'FAIL' ? 1 : 0;
}
