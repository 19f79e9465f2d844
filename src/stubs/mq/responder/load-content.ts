import type { z } from 'zod';
import { decodeText, UnreadableError } from '../../../base/text.js';
import { loadGenerate } from '../../../behaviour/generate/load.js';
import type { Source } from '../../../manifest/source.js';
import { UTF_8 } from '../transports/code-pages.js';
import type { TransportName } from '../transports/settings.js';
import type { Content } from './content.js';
import { contentKeys } from './content-schema.js';

type DeclaredContent = z.output<z.ZodObject<typeof contentKeys>>;

export function refuseOverRest(source: Source, what: string): void {
  source.keyProblem(`The rest transport cannot carry ${what}. Remove this, or choose mqi or amqp.`);
}

export function checkCarried(
  content: Omit<Content, 'generate'>,
  source: Source,
  transport: TransportName | undefined,
): void {
  if (transport !== 'rest') return;
  const needs = {
    hex: content.hex !== undefined && 'bytes',
    base64: content.base64 !== undefined && 'bytes',
    binary: content.binary && 'bytes',
    ccsid: (content.ccsid ?? UTF_8) !== UTF_8 && 'a code page other than 1208',
    jmsType: content.jmsType !== undefined && 'a JMSType',
    format: content.format !== undefined && 'a format',
    rfh2: content.rfh2 && 'an RFH2 header',
  };
  for (const [key, what] of Object.entries(needs)) if (what) refuseOverRest(source.at(key), what);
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
export async function loadContent(
  given: DeclaredContent,
  source: Source,
  transport: TransportName | undefined,
): Promise<Content> {
  checkCarried(given, source, transport);
  const file = given.file === undefined ? undefined : await loadFile(source.at('file'), given.binary);
  const generate = given.generate && (await loadGenerate(given.generate, source.at('generate')));
  const own = Object.entries(given).filter(([key]) => key in contentKeys);
  return { ...Object.fromEntries(own), file, generate };
}
