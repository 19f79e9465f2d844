import { writeFile } from 'node:fs/promises';
import { messageOf, StubctlError } from '../base/errors.js';
import { printable } from '../environment/logs.js';
import { COLUMNS, remarksOn, saturationText, VERDICT_WORDS } from '../report/cells.js';
import { reportPage } from '../report/html/page.js';
import { type Report, summaryOf } from '../report/report.js';
import { table } from './table.js';
import { paint, print, printJson } from './terminal.js';

const COLOURS = { 'kept-up': 'green', saturated: 'red' } as const;

export function reportView(report: Report): string {
  const header = ['stub', 'verdict', ...Object.keys(COLUMNS)].map((title) => title.toUpperCase());
  const rows = report.stubs.map((stub) => [
    stub.name,
    paint(COLOURS[stub.verdict], VERDICT_WORDS[stub.verdict]),
    ...Object.values(COLUMNS).map((cell) => cell(stub)),
  ]);
  const remarks = report.stubs.flatMap((stub) => [
    ...stub.saturated.map((saturation) => paint('red', `${stub.name}: ${saturationText(saturation)}`)),
    ...remarksOn(stub).map((remark) => printable(`${stub.name}: ${remark}`)),
  ]);
  const blocks = [table(header, rows), remarks.join('\n'), paint(COLOURS[report.verdict], summaryOf(report))];
  return blocks.filter(Boolean).join('\n\n');
}

/** A page goes to `file` if there is one, and is never poured into a terminal. */
export async function showReport(
  report: Report,
  format: 'table' | 'json' | 'html',
  file?: string,
): Promise<void> {
  if (format === 'json') return printJson(report);
  if (format === 'table') return print(reportView(report));
  if (file === undefined && !process.stdout.isTTY) return print(reportPage(report));
  const path = file ?? `${report.name}-report.html`;
  try {
    await writeFile(path, reportPage(report));
  } catch (error) {
    throw new StubctlError(`Cannot write ${path}: ${messageOf(error)}.`);
  }
  print(`${summaryOf(report)} Wrote ${path}.`);
}
