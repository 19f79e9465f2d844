import { z } from 'zod';
import { share } from '../base/values.js';
import type { Fault } from './fault.js';

/** The `rate` key of a kind's fault. */
export const faultRate = share.default(1).describe('The share of requests that it strikes. All, by default.');

/** A `fault` key: one fault or a list of them, given as a list. */
export function faultsOf<Kind extends Fault, Input>(fault: z.ZodType<Kind, Input>) {
  return z
    .union([fault, z.array(fault)])
    .transform((given) => (Array.isArray(given) ? given : [given]))
    .refine(
      (faults) => faults.reduce((sum, { rate }) => sum + rate, 0) <= 1 + 1e-9,
      'The rates add up to more than 100%. Lower them.',
    );
}
