import { stripVTControlCharacters } from 'node:util';
import { encodings } from '../../behaviour/template/functions/encodings.js';

interface JunitProblem {
  /** `failure`: the test found something wrong. `error`: it could not run. */
  kind: 'failure' | 'error';
  message: string;
  details?: string;
}

export interface JunitCase {
  name: string;
  durationMs: number;
  problems?: JunitProblem[];
  /** Why it was skipped. */
  skipped?: string;
  stdout?: string;
  stderr?: string;
}

export interface JunitSuite {
  name: string;
  file?: string;
  /** In RFC 3339. */
  startedAt?: string;
  durationMs: number;
  cases: JunitCase[];
}

type Attributes = Record<string, string | number | undefined>;

const escaped = (text: string) => String(encodings.xmlEscape?.(stripVTControlCharacters(text)));

/** `content` is text, or lines that are XML already. */
function element(name: string, attributes: Attributes, content: string | string[] = []): string[] {
  const written = Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => ` ${key}="${escaped(String(value)).replaceAll('\n', '&#10;')}"`);
  const opening = `<${name}${written.join('')}`;
  if (content.length === 0) return [`${opening}/>`];
  if (typeof content === 'string') return [`${opening}>${escaped(content)}</${name}>`];
  return [`${opening}>`, ...content.map((line) => `  ${line}`), `</${name}>`];
}

/** A case counts once, as its first problem. */
function totals(cases: JunitCase[], durationMs: number): Attributes {
  const count = (kind: string) => cases.filter(({ problems }) => problems?.[0]?.kind === kind).length;
  const skipped = cases.filter((each) => each.skipped !== undefined).length;
  return {
    tests: cases.length,
    failures: count('failure'),
    errors: count('error'),
    skipped,
    time: durationMs / 1000,
  };
}

function caseElement(
  { name, durationMs, problems = [], skipped, stdout, stderr }: JunitCase,
  suite: JunitSuite,
) {
  // Most readers show one problem of a case, so that one holds them all.
  const [first] = problems;
  const details = problems.map((problem) => problem.details ?? problem.message).join('\n');
  return element('testcase', { name, classname: suite.name, file: suite.file, time: durationMs / 1000 }, [
    ...(first ? element(first.kind, { message: first.message }, details) : []),
    ...(skipped === undefined ? [] : element('skipped', { message: skipped })),
    ...(stdout ? element('system-out', {}, stdout) : []),
    ...(stderr ? element('system-err', {}, stderr) : []),
  ]);
}

export function junitXml(suites: JunitSuite[]): string {
  const elements = suites.flatMap((suite) => {
    const { name, file, startedAt: timestamp, cases, durationMs } = suite;
    const content = cases.flatMap((each) => caseElement(each, suite));
    return element('testsuite', { name, file, timestamp, ...totals(cases, durationMs) }, content);
  });
  const durationMs = suites.reduce((sum, suite) => sum + suite.durationMs, 0);
  const root = element(
    'testsuites',
    totals(
      suites.flatMap(({ cases }) => cases),
      durationMs,
    ),
    elements,
  );
  return `<?xml version="1.0" encoding="UTF-8"?>\n${root.join('\n')}\n`;
}
