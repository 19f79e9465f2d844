import type { Random } from './random.js';

export type Delay = { minMs: number; maxMs: number } | { medianMs: number; p99Ms: number };

export const MAX_DELAY_MS = 24 * 3_600_000;

/** The standard normal distribution's 99th percentile. */
const Z_99 = 2.3263478740408408;

/** Gives the next delay in milliseconds: uniform between two bounds, or log-normal. */
export function compileDelay(delay: Delay | undefined, random: Random): () => number {
  if (delay === undefined) return () => 0;
  if ('minMs' in delay) {
    const { minMs, maxMs } = delay;
    return minMs === maxMs ? () => minMs : () => minMs + random() * (maxMs - minMs);
  }
  const sigma = Math.log(delay.p99Ms / delay.medianMs) / Z_99;
  return () => {
    const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    return Math.min(MAX_DELAY_MS, delay.medianMs * Math.exp(sigma * normal));
  };
}
