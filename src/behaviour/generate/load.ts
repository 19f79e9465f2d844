import type { Source } from '../../manifest/source.js';
import { DocmockShapes } from './docmock.js';
import type { DeclaredGenerate } from './generate-schema.js';
import { type GeneratePlan, MAX_ANSWER_LENGTH, type Span } from './plan.js';

const DOCMOCK_MAX = 20;

export interface GenerateOptions {
  /** False where the declaration comes from someone who may not read this machine's files. */
  files?: boolean;
}

/** The plan of one item, and the longest text that it can give. */
export interface ItemPlan {
  plan: GeneratePlan;
  longest: number;
}

function countOf({ count, min, max, single, jsonSchema }: DeclaredGenerate): Span | undefined {
  if (count !== undefined) return { min: count, max: count };
  if (single || (jsonSchema !== undefined && (min ?? max) === undefined)) return undefined;
  return { min: min ?? Math.min(1, max ?? 1), max: max ?? Math.max(min ?? 0, DOCMOCK_MAX) };
}

function planDocmock({ example, max }: DeclaredGenerate, model: Source): ItemPlan | undefined {
  const shapes = new DocmockShapes(Math.min(max || DOCMOCK_MAX, DOCMOCK_MAX));
  const item = example === undefined ? shapes.ofSchema(model) : shapes.ofExample(model);
  if (item === undefined) return undefined;
  return { plan: shapes.table.extract(item), longest: shapes.table.longestOf(item) };
}

async function planJsonSchema(model: Source, files: boolean): Promise<ItemPlan | undefined> {
  const { JsonSchemas } = await import('./json-schema/load.js');
  return new JsonSchemas({ files }).plan({ source: model, root: model });
}

/** `source` is the value that `declared` was parsed from. */
export async function loadGenerate(
  declared: DeclaredGenerate,
  source: Source,
  { files = true }: GenerateOptions = {},
): Promise<GeneratePlan | undefined> {
  const isJsonSchema = declared.jsonSchema !== undefined;
  const given = source.at(
    isJsonSchema ? 'jsonSchema' : declared.example === undefined ? 'schema' : 'example',
  );
  if (given.type === 'scalar' && !files)
    return given.problem('A file cannot be named here. Write it inline.');
  const model = given.type === 'scalar' ? await given.document() : given;
  if (!model) return undefined;
  if (model.value === null) return given.problem(`${given.written} is empty. Write the model in it.`);
  const item = isJsonSchema ? await planJsonSchema(model, files) : planDocmock(declared, model);
  if (!item) return undefined;
  const count = countOf(declared);
  if ((item.longest + 1) * (count?.max ?? 1) > MAX_ANSWER_LENGTH) {
    return source.problem(
      'An answer could pass the limit of 16 MiB. Ask for fewer items, or nest fewer lists.',
    );
  }
  return {
    ...item.plan,
    ...(count && { count }),
    ...(declared.seed !== undefined && { seed: declared.seed }),
  };
}
