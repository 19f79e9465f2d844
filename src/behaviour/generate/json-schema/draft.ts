import type { Shape, ShapeId, Span } from '../plan.js';
import { type Parts, type Rules, type Schema, Unsatisfiable, valuesOf } from './schema.js';

/** A way to make values. Unless it is `exact`, they are checked as they are made. */
export interface Draft {
  shape: Shape;
  exact: boolean;
}

/** One value to plan. */
export interface Task {
  /** With `allOf` opened up. */
  parts: Parts;
  /** Whether to give more than what is required. */
  generous: boolean;
  /** Plans a value inside this one. Throws an `Unsatisfiable`. */
  inner(schemas: Schema[]): ShapeId;
  /** Some texts that fit these schemas, and the pattern. */
  names(schemas: Schema[], count: number, pattern?: string): string[];
}

/** Gives drafts, the best first. Throws an `Unsatisfiable` if it can tell that there is no value. */
export type Drafter = (task: Task) => Draft[];

type SizeKeyword = Extract<keyof Rules, `${'min' | 'max'}${'Length' | 'Items' | 'Properties'}`>;

const MAX_SIZE = 1_000_000;

export function sizesOf({ parts }: Task, minKey: SizeKeyword, maxKey: SizeKeyword): Span {
  const [min, max] = [Math.max(0, ...valuesOf(parts, minKey)), Math.min(...valuesOf(parts, maxKey))];
  if (min <= Math.min(max, MAX_SIZE)) return { min, max };
  const { source } = parts.find((part) => part[minKey] === min) ?? parts[0];
  const above = min > max ? `"${maxKey}", ${max}` : 'the limit of 1,000,000';
  throw new Unsatisfiable(source.at(minKey), `This is above ${above}. Lower it.`);
}
