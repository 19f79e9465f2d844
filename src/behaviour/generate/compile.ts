import { createRandom, type Random } from '../random.js';
import type { GeneratePlan } from './plan.js';
import { Validators } from './validators.js';
import { listing, Writers } from './writers.js';

export type { GeneratePlan };

const randomFor = ({ seed }: GeneratePlan, given: Random) =>
  seed === undefined ? given : createRandom(seed);

const itemWriter = ({ shapes, schemas, item }: GeneratePlan, random: Random) =>
  new Writers(shapes, new Validators().add(schemas), random).of(item);

/** Gives the JSON text of one item, on one line. A `seed` in the plan takes the place of `random`. */
export function compileRecord(plan: GeneratePlan, random: Random): () => string {
  return itemWriter(plan, randomFor(plan, random));
}

/** Gives the JSON text of one answer. A `seed` in the plan takes the place of `random`. */
export function compileGenerator(plan: GeneratePlan, random: Random): () => string {
  const chosen = randomFor(plan, random);
  const item = itemWriter(plan, chosen);
  return plan.count ? listing(plan.count, chosen, item) : item;
}
