import { stringify } from 'yaml';
import { type CaseResult, failuresOf, type RunResult } from '../results.js';

const oneLine = (text: string) => text.replace(/[\\#]/g, '\\$&').replace(/\s+/g, ' ');

function testPoint(title: string, result: CaseResult, number: number): string {
  const point = `ok ${number} - ${oneLine(title)}`;
  if (result.status === 'PASS') return point;
  if (result.status === 'SKIP') return `${point} # SKIP ${oneLine(result.skipped ?? '')}`.trimEnd();
  return `not ${point}\n${`---\n${stringify({ failures: failuresOf(result) })}...`.replace(/^/gm, '  ')}`;
}

export function tap({ suites }: RunResult): string {
  const cases = suites.flatMap(({ name, cases }) =>
    cases.map((result) => ({ title: `${name} / ${result.name}`, result })),
  );
  const points = cases.map(({ title, result }, index) => testPoint(title, result, index + 1));
  return ['TAP version 13', `1..${points.length}`, ...points, ''].join('\n');
}
