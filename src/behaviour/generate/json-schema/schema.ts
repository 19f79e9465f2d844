import type { Source } from '../../../manifest/source.js';
import { referenceTo } from '../validators.js';
import type { Keywords } from './keywords-schema.js';

export const PLAIN_KEYWORDS = [
  ...['type', 'format', 'pattern', 'minLength', 'maxLength', 'minimum', 'maximum', 'multipleOf'],
  ...['minItems', 'maxItems', 'uniqueItems', 'minContains', 'maxContains'],
  ...['required', 'minProperties', 'maxProperties'],
] as const;
export const ONE_SCHEMA = [
  ...['not', 'if', 'then', 'else', 'items', 'contains', 'unevaluatedItems'],
  ...['additionalProperties', 'propertyNames', 'unevaluatedProperties'],
] as const;
export const SCHEMA_LISTS = ['allOf', 'anyOf', 'oneOf', 'prefixItems'] as const;
export const SCHEMA_MAPS = ['properties', 'patternProperties'] as const;

type Each<Keys extends readonly string[], Value> = { [Key in Keys[number]]?: Value };

/** What a schema demands, in the terms of 2020-12. A `$ref` is one more of `allOf`, so there may be cycles. */
export interface Rules
  extends Pick<Keywords, (typeof PLAIN_KEYWORDS)[number]>,
    Each<typeof ONE_SCHEMA, Schema>,
    Each<typeof SCHEMA_LISTS, Schema[]>,
    Each<typeof SCHEMA_MAPS, Map<string, Schema>> {
  /** It is the schema `false`. */
  never?: boolean;
  exclusiveMinimum?: number;
  exclusiveMaximum?: number;
  /** As JSON text, with numbers as they were written. A `const` is an `enum` of one. */
  enum?: string[];
  examples?: string[];
  /** OpenAPI leaves such a property out of a response, even if it is required. */
  writeOnly?: boolean;
  /** It says nothing but `$ref`, and so has the values of this one. */
  alias?: Schema;
}

export interface Schema extends Rules {
  id: number;
  source: Source;
  /** The schema in whose `allOf` it is written, and whose other parts may declare what it requires. */
  whole?: Schema;
}

/** Everything that one value must fit. */
export type Parts = [Schema, ...Schema[]];

/** No value was found for a schema. The message is whole sentences. */
export class Unsatisfiable extends Error {
  constructor(
    readonly source: Source,
    message: string,
    /** It failed only because a value would hold itself, which depends on where it was asked for. */
    readonly circular = false,
  ) {
    super(message);
  }
}

export function attempt<T>(make: () => T): T | Unsatisfiable {
  try {
    return make();
  } catch (error) {
    if (error instanceof Unsatisfiable) return error;
    throw error;
  }
}

/** The results of all that succeed, or of the first `most`. If none does, the first failure is thrown. */
export function successes<T>(makers: (() => T)[], most = makers.length): [T, ...T[]] {
  const results: T[] = [];
  const failures: Unsatisfiable[] = [];
  for (const make of makers) {
    const result = attempt(make);
    if (result instanceof Unsatisfiable) failures.push(result);
    else if (results.push(result) === most) break;
  }
  if (results.length > 0) return results as [T, ...T[]];
  throw failures.find(({ circular }) => circular) ?? failures[0];
}

export const firstSuccess = <T>(makers: (() => T)[]): T => successes(makers, 1)[0];

/** What these schemas give for a keyword. */
export function valuesOf<Key extends keyof Rules>(parts: Schema[], key: Key): NonNullable<Schema[Key]>[] {
  return parts.map((part) => part[key]).filter((value) => value !== undefined) as NonNullable<Schema[Key]>[];
}

/** The schemas and all that their `allOf`s bring in, each once. */
export function flattened(schemas: Schema[]): Schema[] {
  const parts = new Set(schemas);
  for (const part of parts) for (const more of part.allOf ?? []) parts.add(more);
  return [...parts];
}

function isWriteOnly(owner: Schema, name: string): boolean {
  if (owner.whole) return isWriteOnly(owner.whole, name);
  const schemas = valuesOf(flattened([owner]), 'properties').flatMap((map) => map.get(name) ?? []);
  return flattened(schemas).some((part) => part.writeOnly);
}

function toJsonSchema(schema: Schema, refer: (subschema: Schema) => unknown): unknown {
  if (schema.never) return { not: {} };
  const plain = { ...schema, required: schema.required?.filter((name) => !isWriteOnly(schema, name)) };
  const entries = [
    ...[...PLAIN_KEYWORDS, ...(['exclusiveMinimum', 'exclusiveMaximum'] as const)].map((key) => [
      key,
      plain[key],
    ]),
    ['enum', schema.enum?.map((json) => JSON.parse(json))],
    ...ONE_SCHEMA.map((key) => [key, schema[key] && refer(schema[key])]),
    ...SCHEMA_LISTS.map((key) => [key, schema[key]?.map(refer)]),
    ...SCHEMA_MAPS.map((key) => [
      key,
      schema[key] && Object.fromEntries([...schema[key]].map(([name, each]) => [name, refer(each)])),
    ]),
  ];
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

/** These schemas and all that they lead to, as `Validators` takes them. It skips those in `done`, and adds to it. */
export function exportSchemas(schemas: Schema[], done = new Set<Schema>()): Record<number, unknown> {
  const exported: Record<number, unknown> = {};
  const pending = new Set(schemas);
  const refer = (subschema: Schema) => {
    pending.add(subschema);
    return referenceTo(subschema.id);
  };
  for (const schema of pending) {
    if (!done.has(schema)) exported[schema.id] = toJsonSchema(schema, refer);
    done.add(schema);
  }
  return exported;
}
