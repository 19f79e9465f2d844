import { z } from 'zod';
import { flag, wholeNumber } from '../../base/values.js';
import { MAX_COUNT } from './plan.js';

const MODELS = ['example', 'schema', 'jsonSchema'] as const;

const map = z.record(z.string(), z.unknown());
const count = wholeNumber(0, MAX_COUNT).optional();

const keys = z.strictObject({
  example: z
    .union([z.string(), map, z.array(z.unknown())])
    .optional()
    .describe('An object to imitate, or its file.'),
  schema: z.union([z.string(), map]).optional().describe("A schema in docmock's dialect, or its file."),
  jsonSchema: z
    .union([z.string(), map])
    .optional()
    .describe('A JSON Schema (draft-07 or 2020-12), or its file.'),
  count: count.describe('A list of exactly this many.'),
  min: count.describe('A list of at least this many. 1, by default.'),
  max: count.describe('A list of at most this many. 20, by default.'),
  single: flag.optional().describe('One item, in place of a list.'),
  seed: wholeNumber(0).optional().describe('The same seed gives the same data.'),
});

export type DeclaredGenerate = z.output<typeof keys>;

function misuseOf(given: DeclaredGenerate): string | undefined {
  if (MODELS.filter((key) => given[key] !== undefined).length !== 1) {
    return 'Give exactly one of "example", "schema" and "jsonSchema".';
  }
  const { count, min, max, single } = given;
  if ([count !== undefined, (min ?? max) !== undefined, single].filter(Boolean).length > 1) {
    return 'Give only one of "count", "min" and "max", or "single".';
  }
  return min !== undefined && max !== undefined && min > max ? '"min" is above "max". Swap them.' : undefined;
}

export const generate = keys
  .superRefine((given, context) => {
    const message = misuseOf(given);
    if (message) context.addIssue({ code: 'custom', message });
  })
  .describe('Random JSON, shaped by an example or a schema.');
