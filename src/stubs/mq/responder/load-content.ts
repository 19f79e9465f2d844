import type { z } from 'zod';
import { decodeText, UnreadableError } from '../../../base/text.js';
import { loadGenerate } from '../../../behaviour/generate/load.js';
import type { Source } from '../../../manifest/source.js';
import type { Content } from './content.js';
import { contentKeys } from './content-schema.js';
import type { Slip } from './slips.js';

type DeclaredContent = z.output<z.ZodObject<typeof contentKeys>>;

/** `source` is the map that holds the content's keys. */
export function noteSlips(slips: Slip[], source: Source): void {
  for (const { path, message, aboutKey } of slips) {
    if (aboutKey) source.at(...path).keyProblem(message);
    else source.at(...path).problem(message);
  }
}

async function loadFile(source: Source, binary = false): Promise<string | undefined> {
  const bytes = await source.bytes();
  if (!bytes) return undefined;
  try {
    if (!binary) decodeText(bytes);
  } catch (error) {
    if (!(error instanceof UnreadableError)) throw error;
    return source.problem(
      `Cannot read ${source.written}. ${error.message} To send its bytes, add "binary: true".`,
    );
  }
  return source.attach();
}

/** `source` is the map that holds the content's keys. Problems are noted there. */
export async function loadContent(given: DeclaredContent, source: Source): Promise<Content> {
  const file = given.file === undefined ? undefined : await loadFile(source.at('file'), given.binary);
  const generate = given.generate && (await loadGenerate(given.generate, source.at('generate')));
  const own = Object.entries(given).filter(([key]) => key in contentKeys);
  return { ...Object.fromEntries(own), file, generate };
}
