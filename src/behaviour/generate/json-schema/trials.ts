import { createRandom } from '../../random.js';
import { MAX_ANSWER_LENGTH, type Shape, type ShapeId } from '../plan.js';
import type { ShapeTable } from '../shapes.js';
import { Validators } from '../validators.js';
import { Writers } from '../writers.js';
import { attempt, exportSchemas, type Parts, type Schema, Unsatisfiable } from './schema.js';

export const TOO_LONG = 'A value could pass the limit of 16 MiB. Lower its bounds.';

const MOST_TRIALS = 200;
const MOST_TRIAL_LENGTH = 1024 * 1024;
const SPARES = 8;
/** Below this share of hits, drawing again costs too much, and the values found stand in for the shape. */
const LEAST_HIT_RATE = 0.2;

/** Tries shapes out while a plan is made. Its draws are seeded, so the same schema gives the same plan. */
export class Trials {
  private readonly validators = new Validators();
  private readonly exported = new Set<Schema>();
  private readonly outcomes = new Map<string, ShapeId | Unsatisfiable>();
  private readonly writers: Writers;

  constructor(private readonly table: ShapeTable) {
    this.writers = new Writers(table.shapes, this.validators, createRandom(0));
  }

  sample(shape: ShapeId, count: number): string[] {
    return Array.from({ length: count }, this.writers.of(shape));
  }

  /** Those of these values that fit. */
  filtered(values: string[], parts: Parts): ShapeId {
    const fitting = values.filter(this.judgeOf(parts));
    if (fitting.length > 0) return this.table.add({ type: 'fixed', json: fitting });
    throw new Unsatisfiable(
      parts[0].source,
      'No value that is allowed fits the rest of this schema. Loosen it.',
    );
  }

  /** A shape whose values are those of `shape` that fit. */
  checked(shape: ShapeId, parts: Parts): ShapeId {
    const key = `${shape} ${parts.map(({ id }) => id)}`;
    const outcome = this.outcomes.get(key) ?? attempt(() => this.check(shape, parts));
    this.outcomes.set(key, outcome);
    if (outcome instanceof Unsatisfiable) throw outcome;
    return outcome;
  }

  /** What the checks among these shapes need. */
  schemasFor(shapes: Shape[]): Record<number, unknown> {
    const ids = new Set(shapes.flatMap((shape) => (shape.type === 'checked' ? shape.schemas : [])));
    return exportSchemas([...this.exported].filter(({ id }) => ids.has(id)));
  }

  private judgeOf(parts: Parts): (json: string) => boolean {
    return this.validators.add(exportSchemas(parts, this.exported)).of(parts.map(({ id }) => id));
  }

  private check(shape: ShapeId, parts: Parts): ShapeId {
    const [{ source }] = parts;
    if (this.table.longestOf(shape) > MAX_ANSWER_LENGTH) throw new Unsatisfiable(source, TOO_LONG);
    const { hits, trials } = this.run(this.writers.of(shape), this.judgeOf(parts));
    const spares = [...new Set(hits)];
    if (hits.length === 0) {
      throw new Unsatisfiable(
        source,
        'No value was found that fits this schema. Loosen it, or list values in "enum".',
      );
    }
    if (hits.length / trials < LEAST_HIT_RATE) return this.table.fixed(...spares);
    return this.table.add({ type: 'checked', shape, schemas: parts.map(({ id }) => id), spares });
  }

  private run(write: () => string, fits: (json: string) => boolean) {
    const hits: string[] = [];
    let trials = 0;
    for (let length = 0; trials < MOST_TRIALS && length < MOST_TRIAL_LENGTH; ) {
      const json = write();
      length += json.length;
      trials++;
      if (fits(json)) hits.push(json);
      if (hits.length >= SPARES && hits.length / trials >= LEAST_HIT_RATE) break;
    }
    return { hits, trials };
  }
}
