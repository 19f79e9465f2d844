import type { GeneratePlan, ShapeId } from '../../../behaviour/generate/plan.js';
import type { Source } from '../../../manifest/source.js';
import type { Declared } from '../../../manifest/syntax.js';
import type { Content } from './config.js';
import type { streamKeys } from './schema.js';

const LIST_KEYS = ['count', 'min', 'max', 'single'] as const;

const isObject = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

/** The keys of each form that a record can take. Undefined for a form that is no object. */
function formsOf(plan: GeneratePlan, id: ShapeId): (string[] | undefined)[] {
  const shape = plan.shapes[id];
  switch (shape?.type) {
    case 'object':
      return [shape.members.map(({ key }) => key)];
    case 'checked':
      return formsOf(plan, shape.shape);
    case 'choice':
      return shape.among.flatMap((option) => formsOf(plan, option));
    case 'fixed':
      return shape.json
        .map((json) => JSON.parse(json))
        .map((value) => (isObject(value) ? Object.keys(value) : undefined));
    default:
      return [undefined];
  }
}

function csvOf(plan: GeneratePlan, source: Source): Content | undefined {
  const forms = formsOf(plan, plan.item);
  const columns = [...new Set(forms.flatMap((keys) => keys ?? []))];
  if (columns.length > 0 && !forms.includes(undefined)) return { type: 'csv', plan, columns };
  return source.problem(
    'CSV needs records that are objects with keys. Describe one, or use "content: jsonl".',
  );
}

/** `source` is the stub. */
export async function loadContent(
  { generate, content: type = generate ? 'jsonl' : 'characters' }: Declared<typeof streamKeys>,
  source: Source,
): Promise<Content | undefined> {
  const place = source.at('generate');
  if (type === 'characters' || type === 'bytes') {
    return generate
      ? place.keyProblem('This makes records. Set "content" to jsonl or csv, or remove it.')
      : { type };
  }
  if (!generate)
    return place.problem(`Missing. "content: ${type}" needs an example or a schema of its records.`);
  for (const key of LIST_KEYS.filter((listKey) => generate[listKey] !== undefined)) {
    place.at(key).keyProblem('"kbSize" sets how many records an object holds. Remove this key.');
  }
  const { loadGenerate } = await import('../../../behaviour/generate/load.js');
  // The stream takes the seed itself. In the plan, it would make an object depend on those made before it.
  const plan = await loadGenerate({ ...generate, single: true, seed: undefined }, place);
  return plan && (type === 'csv' ? csvOf(plan, place) : { type, plan });
}
