import { access, constants, mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { messageOf, StubctlError, UsageError } from '../../base/errors.js';
import { suggest } from '../../base/suggest.js';
import type { Registry } from '../registry.js';
import type { RunResult } from '../results.js';

const ALIASES = new Map(Object.entries({ junit: 'xml', yml: 'yaml' }));

/** Refuses a wrong format or folder before the run, not after it. Gives what writes the reports. */
export async function prepareReports({ reports }: Registry, formats: string[], folder: string) {
  const chosen = formats.map((format) => {
    const report = reports.get(ALIASES.get(format) ?? format);
    if (!report)
      throw new UsageError(`Unknown report format "${format}". ${suggest(format, [...reports.keys()])}`);
    return report;
  });
  try {
    if (chosen.length > 0)
      await mkdir(folder, { recursive: true }).then(() => access(folder, constants.W_OK));
  } catch (error) {
    throw new UsageError(
      `Cannot write reports into ${folder}: ${messageOf(error)}. Choose another --output-dir.`,
    );
  }
  return async (run: RunResult): Promise<void> => {
    for (const report of chosen) {
      const path = join(folder, `test_results.${report.extension}`);
      try {
        await writeFile(path, report.write(run));
      } catch (error) {
        throw new StubctlError(`Cannot write the report ${path}. ${messageOf(error)}`, { cause: error });
      }
    }
  };
}
