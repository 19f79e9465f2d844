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
