import type { ShapeId } from '../plan.js';
import { type Drafter, sizesOf, type Task } from './draft.js';
import { attempt, type Schema, Unsatisfiable, valuesOf } from './schema.js';

/** How many more items than the least a list has at most, unless its schema says. */
const SPREAD = 4;
const MOST_UNASKED = 20;

function schemasAt({ parts }: Task, index: number): Schema[] {
  const own = parts.flatMap((part) => part.prefixItems?.[index] ?? part.items ?? []);
  return own.length > 0 ? own : valuesOf(parts, 'unevaluatedItems');
}

/** The schemas of the first items: those of a tuple, and those that `contains` asks for, each where it fits. */
function leadingSchemas(task: Task, most: number): { leading: Schema[][]; needed: number } {
  const tupleLength = Math.max(0, ...valuesOf(task.parts, 'prefixItems').map(({ length }) => length));
  const leading = Array.from({ length: tupleLength }, (_, index) => schemasAt(task, index));
  let needed = 0;
  for (const { contains, minContains = 1, source } of task.parts) {
    for (let index = 0, found = 0; contains && found < minContains; index++) {
      const schemas = [...(leading[index] ?? schemasAt(task, index)), contains];
      const fits = !(attempt(() => task.inner(schemas)) instanceof Unsatisfiable);
      if (index >= most || (!fits && index >= leading.length)) {
        throw new Unsatisfiable(source.at('contains'), 'The list has no room for such items. Loosen it.');
      }
      if (!fits) continue;
      leading[index] = schemas;
      needed = Math.max(needed, index + 1);
      found++;
    }
  }
  return { leading, needed };
}

export const draftArrays: Drafter = (task) => {
  const { parts, generous } = task;
  const sizes = sizesOf(task, 'minItems', 'maxItems');
  const { leading, needed } = leadingSchemas(task, Math.min(sizes.max, 1000));
  const least = Math.max(sizes.min, needed);
  const isTuple = valuesOf(parts, 'prefixItems').length > 0;
  const usual = Math.max(least, leading.length, 1);
  const reach = isTuple ? usual : Math.max(usual + SPREAD, Number.isFinite(sizes.max) ? MOST_UNASKED : 0);
  let max = generous ? Math.min(sizes.max, reach) : least;
  const shapes: ShapeId[] = [];
  for (const schemas of [...leading, schemasAt(task, leading.length)].slice(0, max)) {
    const shape = attempt(() => task.inner(schemas));
    if (!(shape instanceof Unsatisfiable)) shapes.push(shape);
    else if (shapes.length < least) throw shape;
    else max = Math.min(max, shapes.length);
    if (shape instanceof Unsatisfiable) break;
  }
  const unique = valuesOf(parts, 'uniqueItems').includes(true);
  const list = {
    type: 'list',
    first: shapes.slice(0, leading.length),
    rest: shapes[leading.length],
    unique,
  } as const;
  const exact = !unique && parts.every((part) => part.maxContains === undefined && !part.unevaluatedItems);
  return [Math.min(usual, max), least].map((min) => ({ shape: { ...list, min, max }, exact }));
};
