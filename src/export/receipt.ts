import { join } from 'node:path';
import { hasCode, StubctlError, UsageError } from '../base/errors.js';
import { readOwnJson } from '../base/files.js';
import { type EnvironmentRecord, parseRecord } from '../environment/record.js';

export const RECEIPT_FILE = 'export.json';
export const RECEIPT_FORMAT = 1;

/** What an export's folder holds of ours. It has the environment's secret. */
export interface Receipt {
  format: typeof RECEIPT_FORMAT;
  target: string;
  /** For each file or folder directly in it, a digest of what we wrote. */
  digests: Record<string, string>;
  record: EnvironmentRecord;
}

export async function readReceipt(folder: string): Promise<Receipt | undefined> {
  const path = join(folder, RECEIPT_FILE);
  const foreign = new UsageError(`${path} is damaged, or is not stubctl's. Name another folder.`);
  const found = await readOwnJson<Receipt | null>(path).catch((error) => {
    if (hasCode(error, 'ENOTDIR')) throw new UsageError(`${folder} is not a folder. Name one.`);
    throw error instanceof SyntaxError || hasCode(error, 'EISDIR') ? foreign : error;
  });
  if (found === undefined) return undefined;
  if (!found?.record || !found.digests) throw foreign;
  if (found.format !== RECEIPT_FORMAT) {
    throw new StubctlError(`${path} has format ${found.format}. Upgrade stubctl to read it.`);
  }
  return { ...found, record: parseRecord(JSON.stringify(found.record), path) };
}

export async function exportedRecord(folder: string): Promise<EnvironmentRecord> {
  const receipt = await readReceipt(folder);
  if (receipt) return receipt.record;
  throw new UsageError(`${folder} holds no export. Name the folder that "stubctl export" wrote.`);
}
