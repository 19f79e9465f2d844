import { randomBytes } from 'node:crypto';
import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { messageOf, UsageError } from '../../base/errors.js';
import { RESULTS_FOLDER } from '../../base/home.js';
import { reportPage } from '../../report/html/page.js';
import type { Report } from '../../report/report.js';
import { junitOf } from './junit.js';
import type { RunResult } from './results.js';

export interface Destinations {
  /** The folder in which each run gets one of its own. By default beside the manifest. */
  results?: string;
  /** A path for a copy of the JUnit report. */
  junit?: string;
}

/** It is new, so no run writes over another's. */
export async function createRunFolder(project: string, { results, junit }: Destinations): Promise<string> {
  const root = results === undefined ? join(project, RESULTS_FOLDER) : resolve(results);
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  const folder = join(root, `${time}-${randomBytes(3).toString('hex')}`);
  try {
    if (junit !== undefined) {
      await mkdir(dirname(junit), { recursive: true });
      // An earlier run's report must not pass for this one's.
      await writeFile(junit, '');
    }
    const firstMade = await mkdir(folder, { recursive: true });
    if (results === undefined && firstMade === root) await writeFile(join(root, '.gitignore'), '*\n');
    return folder;
  } catch (error) {
    throw new UsageError(`Cannot write the results (${messageOf(error)}). Change --results or --junit.`);
  }
}

export async function saveReport(report: Report, folder: string): Promise<void> {
  await writeFile(join(folder, 'stubs-report.json'), JSON.stringify(report));
  await writeFile(join(folder, 'stubs-report.html'), reportPage(report));
}

export async function saveResults(result: RunResult, { junit }: Destinations): Promise<void> {
  const xml = await junitOf(result);
  await writeFile(join(result.folder, 'results.json'), `${JSON.stringify(result, null, 2)}\n`);
  await writeFile(join(result.folder, 'junit.xml'), xml);
  if (junit !== undefined) await writeFile(junit, xml);
}
