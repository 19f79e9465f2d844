import { mkdir, readdir, rm } from 'node:fs/promises';
import { messageOf } from '../base/errors.js';
import { writeAtomically } from '../base/files.js';
import { homePath } from '../base/home.js';
import type { Progress } from '../base/progress.js';
import type { Environment } from '../environment/control.js';
import { reportPage } from './html/page.js';
import { type Report, reportOn, summaryOf, type Verdict } from './report.js';

const REPORTS_KEPT = 20;
const OUR_FILE = /^\d{8}T\d{6}Z-[\w-]+\.(html|json)$/;

export interface SavedReport {
  verdict: Verdict;
  summary: string;
  html: string;
  json: string;
}

async function save(report: Report): Promise<SavedReport> {
  const base = homePath('reports', `${report.at.replace(/[-:]|\.\d+/g, '')}-${report.name}`);
  await mkdir(homePath('reports'), { recursive: true, mode: 0o700 });
  await writeAtomically(`${base}.html`, reportPage(report));
  await writeAtomically(`${base}.json`, JSON.stringify(report));
  const files = (await readdir(homePath('reports'))).filter((name) => OUR_FILE.test(name)).sort();
  for (const old of files.slice(0, -2 * REPORTS_KEPT)) await rm(homePath('reports', old), { force: true });
  return { verdict: report.verdict, summary: summaryOf(report), html: `${base}.html`, json: `${base}.json` };
}

/** A report that cannot be had is worth a warning. It must never keep stubs running. */
export async function saveLastReport(
  environment: Environment,
  runtime: string,
  stubs: string[],
  progress: Progress,
): Promise<SavedReport | undefined> {
  try {
    return await save(await reportOn(environment, runtime, { stubs }));
  } catch (error) {
    progress.note(`No last report was saved: ${messageOf(error)}`);
    return undefined;
  }
}
