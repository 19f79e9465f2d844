import type { GeneratePlan } from '../../../behaviour/generate/plan.js';
import type { Source } from '../../../manifest/source.js';

export interface Operation {
  /** In upper case. */
  method: string;
  /** With the server's base path, and parameters as `{name}`. */
  route: string;
  status: number;
  headers: Record<string, string>;
  body?: string;
  generate?: GeneratePlan;
}

/** `source` names an OpenAPI 3.0 or 3.1 file, or is such a document. Routes with fewer parameters come first. */
export async function loadOpenApi(source: Source): Promise<Operation[] | undefined> {
  const document = source.type === 'map' ? source : await source.document();
  if (!document) return undefined;
  const { readOperations } = await import('./operations.js');
  const { problems } = source.findings;
  const problemsBefore = problems.length;
  const operations = await readOperations(document);
  return problems.length === problemsBefore ? operations : undefined;
}
