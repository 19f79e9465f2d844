import type { Source } from '../../../manifest/source.js';
import type { BodyPlan, ResponsePlan } from '../config.js';
import { guessType } from '../replies/content-type.js';
import { withType } from '../server/reply.js';
import type { DeclaredResponse } from './mock-schema.js';
import { headerList } from './parts-schema.js';

export interface Access {
  /** False for what comes through the admin API. */
  readsFiles: boolean;
  /** The stub has several replicas. */
  replicated?: boolean;
}

const JSON_TYPE = 'application/json';
const BYTES_TYPE = 'application/octet-stream';

const NO_FILES = 'Only the manifest can name a file. Give the content itself.';

interface Content {
  body: BodyPlan;
  type: string | undefined;
}

async function fileContent(source: Source, { readsFiles }: Access): Promise<Content | undefined> {
  const attachment = readsFiles ? await source.attach() : source.problem(NO_FILES);
  if (attachment === undefined) return undefined;
  const { lookup } = await import('mime-types');
  return { body: { attachment }, type: lookup(attachment) || BYTES_TYPE };
}

async function generatedContent(
  declared: NonNullable<DeclaredResponse['generate']>,
  source: Source,
  { readsFiles }: Access,
): Promise<Content | undefined> {
  const { loadGenerate } = await import('../../../behaviour/generate/load.js');
  const generate = await loadGenerate(declared, source, { files: readsFiles });
  return generate && { body: { generate }, type: JSON_TYPE };
}

function contentOf(declared: DeclaredResponse, source: Source, access: Access) {
  const { body = '', json, template, file, base64, generate } = declared;
  if (file !== undefined) return fileContent(source.at('file'), access);
  if (generate !== undefined) return generatedContent(generate, source.at('generate'), access);
  if (json !== undefined) return { body: { text: source.at('json').json }, type: JSON_TYPE };
  if (base64 !== undefined) return { body: { base64 }, type: BYTES_TYPE };
  if (template !== undefined) return { body: { template }, type: guessType(template) };
  return { body: { text: body }, type: guessType(body) };
}

export async function loadResponse(
  declared: DeclaredResponse,
  source: Source,
  access: Access,
): Promise<ResponsePlan | undefined> {
  const content = await contentOf(declared, source, access);
  if (!content) return undefined;
  const headers = withType(headerList(declared.headers), content.type);
  return { type: 'static', status: declared.status ?? 200, headers, body: content.body };
}
