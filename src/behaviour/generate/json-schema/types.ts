import { draftArrays } from './arrays.js';
import type { Drafter } from './draft.js';
import { TYPES, type Type } from './keywords-schema.js';
import { draftNumbers } from './numbers.js';
import { draftObjects } from './objects.js';
import type { Rules, Schema } from './schema.js';
import { draftStrings } from './strings.js';

export const DRAFTERS: Record<Type, Drafter> = {
  string: draftStrings,
  integer: (task) => draftNumbers(task, true),
  number: (task) => draftNumbers(task, false),
  boolean: () => [{ shape: { type: 'fixed', json: ['true', 'false'] }, exact: true }],
  object: draftObjects,
  array: draftArrays,
  null: () => [{ shape: { type: 'fixed', json: ['null'] }, exact: true }],
};

const HINTS: [Type, (keyof Rules)[]][] = [
  ['object', ['properties', 'required', 'additionalProperties', 'patternProperties', 'minProperties']],
  ['array', ['items', 'prefixItems', 'contains', 'minItems', 'maxItems']],
  ['number', ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf']],
];

const allows = ({ type: allowed }: Schema, type: Type) =>
  !allowed || allowed.includes(type) || (type === 'integer' && allowed.includes('number'));

/** The types that all the parts allow, with those first that their keywords hint at. */
export function typesOf(parts: Schema[]): Type[] {
  const hinted = HINTS.filter(([, keys]) =>
    parts.some((part) => keys.some((key) => part[key] !== undefined)),
  );
  const all = new Set([...hinted.map(([type]) => type), ...TYPES]);
  return [...all].filter((type) => parts.every((part) => allows(part, type)));
}
