import { z } from 'zod';
import { compilePattern } from '../validators.js';

export const TYPES = ['string', 'integer', 'number', 'boolean', 'object', 'array', 'null'] as const;

export type Type = (typeof TYPES)[number];

/** YAML reads an unquoted null as no value. */
const type = z.preprocess((name) => (name === null ? 'null' : name), z.enum(TYPES));
const size = z.int({ error: 'Expected a whole number of 0 or more.' }).min(0, 'Cannot be negative.');
const subschemas = z.array(z.unknown()).min(1);
const map = z.record(z.string(), z.unknown());

const pattern = z.string().superRefine((written, context) => {
  try {
    compilePattern(written);
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    context.addIssue({ code: 'custom', message: error.message });
  }
});

const unsupported = z.never({ error: 'This keyword is not supported. Use $ref.' });

/** The keywords of one schema, in draft-07, 2020-12 or OpenAPI's dialect. Subschemas are checked in their turn. */
export const keywords = z
  .object({
    $ref: z.string(),
    $dynamicRef: unsupported,
    $recursiveRef: unsupported,
    type: z.union([z.array(type), type]).transform((given) => [given].flat()),
    nullable: z.boolean(),
    enum: z.array(z.unknown()).min(1),
    format: z.string(),
    pattern,
    minLength: size,
    maxLength: size,
    minimum: z.number(),
    maximum: z.number(),
    exclusiveMinimum: z.union([z.number(), z.boolean()]),
    exclusiveMaximum: z.union([z.number(), z.boolean()]),
    multipleOf: z.number().positive('Must be above 0.'),
    minItems: size,
    maxItems: size,
    uniqueItems: z.boolean(),
    minContains: size,
    maxContains: size,
    prefixItems: subschemas,
    // Draft 3's `required: true` on a property is still common, and says nothing to a generator.
    required: z.union([z.array(z.string()), z.boolean().transform((): string[] => [])]),
    minProperties: size,
    maxProperties: size,
    properties: map,
    patternProperties: z.record(pattern, z.unknown()),
    dependencies: map,
    dependentRequired: z.record(z.string(), z.array(z.string())),
    dependentSchemas: map,
    allOf: subschemas,
    anyOf: subschemas,
    oneOf: subschemas,
  })
  .partial();

export type Keywords = z.output<typeof keywords>;
