import type { Member } from '../plan.js';
import { compilePattern } from '../validators.js';
import { type Draft, type Drafter, sizesOf, type Task } from './draft.js';
import { attempt, flattened, type Schema, Unsatisfiable, valuesOf } from './schema.js';

/** How many entries a map gets whose schema names none. */
const MAP_ENTRIES = 2;

function schemasOf({ parts }: Task, name: string): Schema[] {
  const own = parts.flatMap(({ properties, patternProperties = new Map(), additionalProperties }) => {
    const matching = [...patternProperties].filter(([pattern]) => compilePattern(pattern).test(name));
    const named: Schema[] = [properties?.get(name) ?? [], matching.map(([, schema]) => schema)].flat();
    return named.length > 0 ? named : (additionalProperties ?? []);
  });
  return own.length > 0 ? own : valuesOf(parts, 'unevaluatedProperties');
}

/** Names for a map's entries, and for reaching `minProperties`. */
function inventedNames(task: Task, count: number): string[] {
  const { parts } = task;
  const rules = valuesOf(parts, 'propertyNames');
  const patterns = valuesOf(parts, 'patternProperties').flatMap((map) => [...map.keys()]);
  const matching = patterns.flatMap((pattern) => task.names(rules, count, pattern));
  const numbered = Array.from({ length: count }, (_, index) => `key${index + 1}`);
  return [...matching, ...(rules.length > 0 ? task.names(rules, count) : numbered)];
}

/** As many of these as can be made, up to `most`. */
function possibleMembers(task: Task, names: string[], most: number): Member[] {
  const members: Member[] = [];
  for (const key of names) {
    if (members.length >= most) break;
    const shape = attempt(() => task.inner(schemasOf(task, key)));
    if (!(shape instanceof Unsatisfiable)) members.push({ key, shape, optional: true });
  }
  return members;
}

export const draftObjects: Drafter = (task) => {
  const { parts, generous } = task;
  const { min, max } = sizesOf(task, 'minProperties', 'maxProperties');
  const shown = (name: string) => !flattened(schemasOf(task, name)).some((part) => part.writeOnly);
  const required = new Set(valuesOf(parts, 'required').flat().filter(shown));
  const declared = valuesOf(parts, 'properties').flatMap((map) => [...map.keys()]);
  const names = [...new Set([...declared.filter(shown), ...required])];
  if (required.size > max) {
    throw new Unsatisfiable(parts[0].source, 'More is required than "maxProperties" allows. Raise that.');
  }
  const members: Member[] = [...required].map((key) => ({ key, shape: task.inner(schemasOf(task, key)) }));
  const optional = names.filter((name) => !required.has(name));
  members.push(...possibleMembers(task, optional, (generous ? max : min) - members.length));
  const isMap =
    declared.length === 0 && parts.some((part) => part.additionalProperties ?? part.patternProperties);
  const missing = Math.max(min, isMap && generous ? Math.min(max, MAP_ENTRIES) : 0) - members.length;
  if (missing > 0) {
    const invented = [...new Set(inventedNames(task, missing + names.length))];
    members.push(
      ...possibleMembers(
        task,
        invented.filter((name) => !names.includes(name)),
        missing,
      ),
    );
  }
  if (members.length < min) {
    throw new Unsatisfiable(
      parts[0].source,
      'Fewer properties are possible than "minProperties". Lower that.',
    );
  }
  const order = new Map(names.map((name, index) => [name, index]));
  members.sort((a, b) => (order.get(a.key) ?? names.length) - (order.get(b.key) ?? names.length));
  const draft = (chosen: Member[], exact: boolean): Draft => ({
    shape: { type: 'object', members: chosen },
    exact,
  });
  const exact = parts.every((part) => !part.propertyNames && !part.unevaluatedProperties);
  return [
    draft(
      members.map(({ key, shape }) => ({ key, shape })),
      exact,
    ),
    draft(members, false),
    draft(
      members.filter(({ optional }) => !optional),
      false,
    ),
  ];
};
