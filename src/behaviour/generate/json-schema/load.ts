import type { ItemPlan } from '../load.js';
import { MAX_ANSWER_LENGTH, type ShapeId } from '../plan.js';
import { Planner, TooIntricate } from './planner.js';
import { SchemaReader } from './reader.js';
import { type Located, References } from './references.js';
import { attempt, firstSuccess, type Schema, Unsatisfiable } from './schema.js';
import { TOO_LONG } from './trials.js';

const MOST_LEVELS = 8;
/** Optional parts are added, a level at a time, only while a value stays below this. */
const COMFORTABLE_LENGTH = 256 * 1024;

/** Plans values for JSON Schemas. The schemas of one OpenAPI document share one of these, and its work. */
export class JsonSchemas {
  readonly references: References;
  private readonly reader: SchemaReader;
  private readonly planners: Planner[];

  constructor({ files = true, openApi = false }) {
    this.references = new References(files);
    this.reader = new SchemaReader(this.references, openApi);
    // A schema's examples can be too few for a list that must be unique.
    const ways = openApi ? [true, false] : [false];
    this.planners = ways.map((examples) => new Planner({ reader: this.reader, examples }));
  }

  async plan(located: Located): Promise<ItemPlan | undefined> {
    const schema = await this.reader.read(located);
    if (this.reader.failed) return undefined;
    const result = attempt(() =>
      firstSuccess(this.planners.map((planner) => () => planWith(planner, schema))),
    );
    return result instanceof Unsatisfiable ? result.source.problem(result.message) : result;
  }
}

function planWith(planner: Planner, schema: Schema): ItemPlan {
  const root = richestShape(planner, schema);
  const longest = planner.table.longestOf(root);
  if (longest > MAX_ANSWER_LENGTH) throw new Unsatisfiable(schema.source, TOO_LONG);
  const { shapes, item } = planner.table.extract(root);
  return { plan: { shapes, item, schemas: planner.trials.schemasFor(shapes) }, longest };
}

function richestShape(planner: Planner, schema: Schema): ShapeId {
  let best = shapeAt(planner, schema, 0);
  for (let levels = 1; levels <= MOST_LEVELS; levels++) {
    const shape = shapeAt(planner, schema, levels);
    if (best instanceof Unsatisfiable) {
      // A `not` or a `oneOf` can need what is optional, but seldom from far down.
      if (shape instanceof Unsatisfiable && levels > 2) break;
    } else if (shape instanceof Unsatisfiable) break;
    else if (planner.table.longestOf(shape) > COMFORTABLE_LENGTH) break;
    if (!(shape instanceof Unsatisfiable)) best = shape;
  }
  if (best instanceof Unsatisfiable) throw best;
  return best;
}

function shapeAt(planner: Planner, schema: Schema, levels: number): ShapeId | Unsatisfiable {
  try {
    return planner.shapeOf(schema, levels);
  } catch (error) {
    return explained(error, schema);
  }
}

function explained(error: unknown, { source }: Schema): Unsatisfiable {
  if (error instanceof Unsatisfiable) return error;
  if (error instanceof TooIntricate) {
    return new Unsatisfiable(source, 'This schema has too many combinations of alternatives. Simplify it.');
  }
  if (error instanceof RangeError) {
    return new Unsatisfiable(
      source,
      'This schema refers to itself with nothing in between. Break the circle.',
    );
  }
  if (error instanceof SyntaxError) return new Unsatisfiable(source, `${error.message}. Simplify it.`);
  throw error;
}
