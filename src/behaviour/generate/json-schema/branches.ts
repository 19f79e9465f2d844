import type { SchemaReader } from './reader.js';
import { flattened, type Schema, valuesOf } from './schema.js';

/** A place where a schema offers a choice. */
export interface Fork {
  /** Tells it from the others, so that each is decided once. */
  key: string;
  /** For each way, what a value must then fit besides. */
  ways: Schema[][];
  /** For when none of those gives a value. */
  lastResorts?: () => Schema[][];
}

const propertiesOf = (schema: Schema) =>
  valuesOf(flattened([schema]), 'properties').flatMap((map) => [...map.keys()]);

/** An object fits every branch whose properties are all optional, until it has theirs with a wrong type. */
function spoilingOthers(branch: Schema, branches: Schema[], reader: SchemaReader): Schema[] {
  const own = propertiesOf(branch);
  const required = branches.flatMap((other) => propertiesOf(other).find((name) => !own.includes(name)) ?? []);
  const nothing = reader.make(branch.source, { enum: ['null'] });
  const properties = new Map(required.map((name) => [name, nothing]));
  return [branch, reader.make(branch.source, { required, properties })];
}

export function forksOf(part: Schema, reader: SchemaReader): Fork[] {
  const { id, anyOf, oneOf } = part;
  const forks: Fork[] = [];
  if (anyOf) forks.push({ key: `${id} anyOf`, ways: anyOf.map((branch) => [branch]) });
  if (oneOf) {
    const lastResorts = () => oneOf.map((branch) => spoilingOthers(branch, oneOf, reader));
    forks.push({ key: `${id} oneOf`, ways: oneOf.map((branch) => [branch]), lastResorts });
  }
  if (part.if) {
    forks.push({ key: `${id} if`, ways: [[part.if, part.then ?? part.if], part.else ? [part.else] : []] });
  }
  return forks;
}

/** Whether it rules values out in a way that building them cannot see to. */
export const needsCheck = (part: Schema) => Boolean(part.not ?? part.oneOf ?? part.if);
