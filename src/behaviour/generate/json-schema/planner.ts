import type { ShapeId } from '../plan.js';
import { ShapeTable } from '../shapes.js';
import { forksOf, needsCheck } from './branches.js';
import type { Task } from './draft.js';
import type { Type } from './keywords-schema.js';
import type { SchemaReader } from './reader.js';
import {
  attempt,
  firstSuccess,
  flattened,
  type Parts,
  type Schema,
  successes,
  Unsatisfiable,
  valuesOf,
} from './schema.js';
import { Trials } from './trials.js';
import { DRAFTERS, typesOf } from './types.js';

const MOST_STEPS = 20_000;
/** Where null is one of the types, the others come this many times as often. */
const WEIGHT_OVER_NULL = 4;

export class TooIntricate extends Error {}

export interface PlannerOptions {
  reader: SchemaReader;
  /** Whether a schema's own examples stand in for it. */
  examples: boolean;
}

/**
 * Finds shapes whose values fit a schema. `levels` counts how much further down values still get what is
 * optional; below that they get only what is required, which is what ends a recursive schema.
 */
export class Planner {
  readonly table = new ShapeTable();
  readonly trials = new Trials(this.table);
  private readonly known = new Map<string, ShapeId | Unsatisfiable>();
  private readonly underway = new Set<string>();
  private steps = 0;

  constructor(private readonly options: PlannerOptions) {}

  /** Throws an `Unsatisfiable` or a `TooIntricate`. */
  shapeOf(schema: Schema, levels: number): ShapeId {
    this.steps = 0;
    this.underway.clear();
    return this.plan([schema], levels);
  }

  private plan(given: Parts, levels: number): ShapeId {
    const schemas = given.map((schema) => schema.alias ?? schema) as Parts;
    const key = `${levels} ${schemas.map(({ id }) => id)}`;
    if (this.underway.has(key)) {
      throw new Unsatisfiable(
        schemas[0].source,
        'This must hold itself without end. Make it optional.',
        true,
      );
    }
    this.underway.add(key);
    const result = this.known.get(key) ?? attempt(() => this.decide(schemas, [], levels));
    this.underway.delete(key);
    if (!(result instanceof Unsatisfiable && result.circular)) this.known.set(key, result);
    if (result instanceof Unsatisfiable) throw result;
    return result;
  }

  /** Takes each way of the first fork that is still open. */
  private decide(schemas: Parts, decided: string[], levels: number): ShapeId {
    if (++this.steps > MOST_STEPS) throw new TooIntricate();
    const parts = flattened(schemas) as Parts;
    const listed = this.listed(parts);
    if (listed !== undefined) return listed;
    const fork = parts
      .flatMap((part) => forksOf(part, this.options.reader))
      .find(({ key }) => !decided.includes(key));
    if (!fork) return this.ofAnyType(parts, levels);
    const taking = (ways: Schema[][]) =>
      this.table.choice(
        successes(ways.map((way) => () => this.decide([...parts, ...way], [...decided, fork.key], levels))),
      );
    const { ways, lastResorts } = fork;
    return lastResorts ? firstSuccess([() => taking(ways), () => taking(lastResorts())]) : taking(ways);
  }

  /** Where the schema spells its values out. */
  private listed(parts: Parts): ShapeId | undefined {
    const never = parts.find((part) => part.never);
    if (never)
      throw new Unsatisfiable(never.source, 'This allows nothing, yet a value is required. Loosen it.');
    const [allowed] = valuesOf(parts, 'enum');
    if (allowed) return this.trials.filtered(allowed, parts);
    const examples = this.options.examples ? valuesOf(parts, 'examples').flat() : [];
    const shape = examples.length > 0 ? attempt(() => this.trials.filtered(examples, parts)) : undefined;
    return shape instanceof Unsatisfiable ? undefined : shape;
  }

  private ofAnyType(parts: Parts, levels: number): ShapeId {
    const types = typesOf(parts);
    const typed = parts.findLast(({ type }) => type);
    if (types.length === 0) {
      throw new Unsatisfiable(
        (typed ?? parts[0]).source,
        'This type and another that applies exclude each other. Change one.',
      );
    }
    const making = (type: Type) => () => this.ofType(type, parts, levels);
    if (!typed) return firstSuccess(types.map(making));
    // Integers are numbers too, and only a way out where fractions fail.
    const makers = types
      .filter((type) => type !== 'integer' || !types.includes('number'))
      .map((type) =>
        type === 'number' ? () => firstSuccess([making(type), making('integer')]) : making(type),
      );
    const nothing = this.table.fixed('null');
    const weighted = (shape: ShapeId) => Array<ShapeId>(shape === nothing ? 1 : WEIGHT_OVER_NULL).fill(shape);
    return this.table.choice(successes(makers).flatMap(weighted));
  }

  private ofType(type: Type, parts: Parts, levels: number): ShapeId {
    const drafts = DRAFTERS[type](this.task(parts, levels));
    const doubtful = parts.some(needsCheck);
    return firstSuccess(
      drafts.map(({ shape, exact }) => () => {
        const id = this.table.add(shape);
        return exact && !doubtful ? id : this.trials.checked(id, parts);
      }),
    );
  }

  private task(parts: Parts, levels: number): Task {
    const { reader } = this.options;
    const [{ source }] = parts;
    const below = Math.max(0, levels - 1);
    return {
      parts,
      generous: levels > 0,
      inner: ([first = reader.make(source, {}), ...rest]) => this.plan([first, ...rest], below),
      names: (schemas, count, pattern) => {
        const shape = attempt(() =>
          this.plan([reader.make(source, { type: ['string'], pattern }), ...schemas], 0),
        );
        return shape instanceof Unsatisfiable
          ? []
          : this.trials.sample(shape, 4 * count).map((json) => JSON.parse(json));
      },
    };
  }
}
