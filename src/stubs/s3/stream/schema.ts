import { z } from 'zod';
import { parseBytes, parseNumber } from '../../../base/units.js';
import { bytes, choice, durationMs, flag, scalar, wholeNumber } from '../../../base/values.js';
import { generate } from '../../../behaviour/generate/generate-schema.js';
import { paceKeys } from '../../../behaviour/pace/pace-schema.js';
import { bucketName } from '../schema.js';
import { CONTENTS, type Retain, type SizeRange } from './config.js';

/** S3 takes 10,000 parts, and ours are of one size. */
const MAX_OBJECT_BYTES = 64 * 1024 ** 3;
const DEFAULT_BYTES = 512 * 1024;

const size = scalar('a size in KiB above 0 and up to 64GB, such as 64, 0.5 or 10MB', (typed) => {
  const kb = parseNumber(typed);
  const size = kb === undefined ? parseBytes(typed) : Math.round(kb * 1024);
  return size !== undefined && size >= 1 && size <= MAX_OBJECT_BYTES ? size : undefined;
});

const sizeRange = z
  .union([size, z.strictObject({ min: size, max: size })])
  .transform((given): SizeRange => {
    const { min, max } = typeof given === 'number' ? { min: given, max: given } : given;
    return { minBytes: min, maxBytes: max };
  })
  .refine(({ minBytes, maxBytes }) => minBytes <= maxBytes, '"min" is above "max". Swap them.');

const retain = z
  .strictObject({
    age: durationMs.refine((ms) => ms > 0, 'Expected a time above 0, such as 10m.').optional(),
    count: wholeNumber(1).optional(),
    bytes: bytes.refine((limit) => limit > 0, 'Expected a size above 0, such as 5GB.').optional(),
  })
  .refine((limits) => Object.keys(limits).length > 0, 'Give at least one of "age", "count" and "bytes".')
  .transform(({ age, ...limits }): Retain => ({ ageMs: age, ...limits }));

export const streamKeys = {
  to: z.string().describe('The s3 stub to fill.'),
  bucket: bucketName.optional().describe("By default the store's first."),
  kbSize: sizeRange
    .default({ minBytes: DEFAULT_BYTES, maxBytes: DEFAULT_BYTES })
    .describe("An object's size in KiB or with a unit, or { min, max }. 512 by default."),
  content: choice(CONTENTS)
    .optional()
    .describe('Random A-Z and 0-9 (the default), incompressible bytes, or records from "generate".'),
  generate: generate.optional().describe('An example or a schema of one record. Implies "content: jsonl".'),
  gzip: flag.default(false).describe('Compress each object. "kbSize" is the size before that.'),
  contentType: z
    .string()
    .regex(/^[\w.+-]+\/[\w.+-]+(;[ -~]*)?$/, 'Expected a media type, such as text/csv.')
    .optional()
    .describe('By default the one that fits the content.'),
  key: z.string().min(1).optional().describe("A template for each object's key. By default a UUID."),
  ...paceKeys,
  retain: retain
    .optional()
    .describe('Delete its own oldest objects beyond an age, a count or a number of bytes.'),
  timeout: durationMs
    .refine((ms) => ms > 0 && ms <= 86_400_000, 'Expected a time above 0 and up to 24h.')
    .default(60_000)
    .describe('How long one request may take. 60s by default.'),
};
