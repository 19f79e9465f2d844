import { relative } from 'node:path';
import { shellQuote } from '../base/quote.js';
import { formatBytes, formatDuration } from '../base/units.js';
import { printable } from '../environment/logs.js';
import { VERDICT_WORDS } from '../report/cells.js';
import type { Job } from '../run/model.js';
import {
  explanationOf,
  type RunResult,
  type Status,
  type SuiteResult,
  summaryOf,
} from '../run/results/results.js';
import type { StateSummary } from '../run/states/prune.js';
import { table } from './table.js';
import { type Colour, paint } from './terminal.js';

const COLOURS: Record<Status, Colour> = {
  passed: 'green',
  failed: 'red',
  allowed: 'yellow',
  skipped: 'gray',
  interrupted: 'yellow',
};

const firstLine = (text = '') => printable(text.split('\n')[0] ?? '');

function fromHere(path: string): string {
  const near = relative(process.cwd(), path);
  return near.startsWith('..') ? path : near;
}

export function jobAsJson({ label, suite, combination, test, skipped }: Job) {
  const { name, stubs, state, tags } = suite;
  return { label, suite: name, matrix: combination, test: test.label, stubs, state, tags, skipped };
}

export function jobsView(jobs: Job[]): string {
  const rows = jobs.map(({ label, suite, test, skipped }) => [
    label,
    suite.state ?? '',
    suite.tags.join(', '),
    suite.stubs.join(', '),
    skipped ? paint('gray', `Skipped. ${skipped}`) : printable(test.label),
  ]);
  return table(['SUITE', 'STATE', 'TAGS', 'STUBS', 'TEST'], rows);
}

function keptNote({ environment }: SuiteResult): string[] {
  if (!environment?.kept) return [];
  const { name, runtime, host } = environment;
  const flags = `--name ${name} --runtime ${runtime}${host ? ` --host ${shellQuote(host)}` : ''}`;
  return [`Its environment is still up. Remove it with: stubctl down --volumes ${flags}`];
}

/** For stderr, as each suite ends. */
export function resultNote(result: SuiteResult): string | undefined {
  const { label, status, durationMs } = result;
  if (status === 'skipped' || status === 'interrupted') return undefined;
  if (status === 'passed') return `${label} passed in ${formatDuration(durationMs)}.`;
  return [`${label} failed. ${printable(explanationOf(result))}`, ...keptNote(result)].join('\n');
}

export function runView(result: RunResult): string {
  const rows = result.suites.map(({ label, status, durationMs, verdict, reason }) => [
    label,
    paint(COLOURS[status], status),
    status === 'skipped' ? '' : formatDuration(durationMs),
    verdict ? VERDICT_WORDS[verdict] : '',
    firstLine(reason),
  ]);
  const total = `${summaryOf(result)} The results are in ${fromHere(result.folder)}`;
  return `${table(['SUITE', 'RESULT', 'TIME', 'STUBS', 'REASON'], rows)}\n\n${total}`;
}

export function statesView(states: StateSummary[]): string {
  const rows = states.map(({ name, runtime = '', bytes, usedAt, project = '' }) => [
    name,
    runtime,
    formatBytes(bytes),
    `${formatDuration(Math.max(0, Date.now() - Date.parse(usedAt)))} ago`,
    printable(project),
  ]);
  return table(['STATE', 'RUNTIME', 'SIZE', 'USED', 'PROJECT'], rows);
}
