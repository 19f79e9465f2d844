import { readdir } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import { decodeText, explainFileError } from '../../../base/text.js';
import type { Context } from '../../plugin.js';
import { readNamed } from '../../steps/files.js';

export interface Script {
  file: string;
  sql: string;
}

export async function readScript(file: string, context: Context): Promise<Script> {
  return { file, sql: decodeText(await readNamed(file, context)) };
}

/** In the order of their names, where 2 comes before 10. */
export async function filesIn(folder: string, extensions: string[], context: Context): Promise<string[]> {
  const all = await readdir(resolve(context.folder, folder)).catch((error: unknown) => {
    throw new Error(`Cannot read the folder ${folder}. ${explainFileError(error)}`);
  });
  const names = all.filter(
    (name) => !name.startsWith('.') && extensions.some((extension) => name.endsWith(extension)),
  );
  if (names.length === 0) throw new Error(`The folder ${folder} has no ${extensions.join(' or ')} file.`);
  return names.sort(new Intl.Collator('en', { numeric: true }).compare).map((name) => join(folder, name));
}
