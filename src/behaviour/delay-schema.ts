import { z } from 'zod';
import { durationMs } from '../base/values.js';
import { type Delay, MAX_DELAY_MS } from './delay.js';

/** `duration` reads one length of time, which formats differ on. */
export function delayOf(duration: z.ZodType<number, string | number | boolean>) {
  const length = duration.refine((ms) => ms <= MAX_DELAY_MS, 'A delay can be 24h at most.');
  const spread = z.strictObject({
    min: length.optional(),
    max: length.optional(),
    median: length.optional(),
    p99: length.optional(),
  });
  return z.union([length, spread]).transform((given, context): Delay => {
    if (typeof given === 'number') return { minMs: given, maxMs: given };
    const refuse = (message: string) => {
      context.addIssue({ code: 'custom', message });
      return z.NEVER;
    };
    const { min, max, median, p99 } = given;
    if (median === undefined && p99 === undefined) {
      const [minMs, maxMs] = [min ?? 0, max ?? min ?? 0];
      return minMs <= maxMs ? { minMs, maxMs } : refuse('"min" is above "max". Swap them.');
    }
    if (median === undefined || p99 === undefined || min !== undefined || max !== undefined) {
      return refuse('Give either "min" and "max", or "median" and "p99".');
    }
    if (median > 0 && p99 >= median) return { medianMs: median, p99Ms: p99 };
    return refuse('"median" must be above 0, and "p99" at least as long.');
  });
}

export const DELAY_FORMS = 'A fixed time (200ms), uniform ({ min, max }) or log-normal ({ median, p99 }).';

export const delay = delayOf(durationMs).describe(DELAY_FORMS);
