import { type Replica, shareOf } from '../../worker/replica.js';

/** The rate goes in a straight line from one figure to the other. */
export interface Stage {
  durationMs: number;
  fromPerMinute: number;
  toPerMinute: number;
}

/** When a stream sends, and for how long. Plain JSON. */
export interface Pace {
  stages: Stage[];
  /** The rate after the stages, which is the whole run where there are none. */
  perMinute: number;
  arrival: 'even' | 'poisson';
  durationMs?: number;
  count?: number;
  concurrency: number;
  /** How late a send may still begin. */
  catchUpMs: number;
}

/** One replica's part of a pace. */
export function paceFor(pace: Pace, replica: Replica): Pace {
  const { count } = replica;
  return {
    ...pace,
    stages: pace.stages.map(({ durationMs, fromPerMinute, toPerMinute }) => ({
      durationMs,
      fromPerMinute: fromPerMinute / count,
      toPerMinute: toPerMinute / count,
    })),
    perMinute: pace.perMinute / count,
    count: pace.count && shareOf(pace.count, replica),
  };
}
