import { posix } from 'node:path';
import type { Readable } from 'node:stream';
import { UsageError } from '../base/errors.js';
import type { Environment } from './control.js';
import { chooseStubs } from './record.js';
import { processIds } from './status.js';

/** A file from a stub's data, wherever it runs. Undefined if there is none. */
export async function openData(
  { site, record }: Environment,
  stub: string,
  path: string,
): Promise<Readable | undefined> {
  const inside = posix.normalize(path.replaceAll('\\', '/'));
  if (/^(\/|\.\.?(\/|$))|\/$/.test(inside)) {
    throw new UsageError(
      `"${path}" is not a file inside the stub's data. Give a relative path, with no "..".`,
    );
  }
  for (const id of chooseStubs(record, [stub]).flatMap((entry) => processIds(...entry))) {
    const content = await site.readData(id, inside);
    if (content) return content;
  }
  return undefined;
}
