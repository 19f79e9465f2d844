import type { Random } from '../random.js';
import type { Pace, Stage } from './pace.js';

const MINUTE_MS = 60_000;
/** Rounding must not add a send at the very end of a run. */
const TOLERANCE = 1e-6;

function rateIn({ durationMs, fromPerMinute, toPerMinute }: Stage, ms: number): number {
  return fromPerMinute + ((toPerMinute - fromPerMinute) * ms) / durationMs;
}

function volumeIn(stage: Stage, ms: number): number {
  return ((stage.fromPerMinute + rateIn(stage, ms)) * ms) / (2 * MINUTE_MS);
}

/** The inverse of `volumeIn`: a quadratic's root, in the form that also holds for a level stage. */
function timeIn({ durationMs, fromPerMinute, toPerMinute }: Stage, volume: number): number {
  if (volume <= 0) return 0;
  const slope = (toPerMinute - fromPerMinute) / durationMs;
  const rateThen = Math.sqrt(Math.max(0, fromPerMinute ** 2 + 2 * slope * volume * MINUTE_MS));
  return (2 * volume * MINUTE_MS) / (fromPerMinute + rateThen);
}

/**
 * Pure. A run's _volume_ is the area under its rate, and each send has a _position_ in that volume: 0, 1, 2 and so
 * on when even. Every time is worked out from the start, in milliseconds, so no error adds up.
 */
export class Schedule {
  private readonly steps: { stage: Stage; startMs: number; before: number; after: number }[] = [];
  readonly endMs: number;

  constructor({ stages, perMinute, durationMs }: Pick<Pace, 'stages' | 'perMinute' | 'durationMs'>) {
    this.endMs = durationMs ?? Number.POSITIVE_INFINITY;
    const rest = { durationMs: Number.MAX_SAFE_INTEGER, fromPerMinute: perMinute, toPerMinute: perMinute };
    let [startMs, before] = [0, 0];
    for (const stage of [...stages, rest]) {
      const after = before + volumeIn(stage, stage.durationMs);
      this.steps.push({ stage, startMs, before, after });
      [startMs, before] = [startMs + stage.durationMs, after];
    }
  }

  perMinuteAt(ms: number): number {
    const step = this.stepAt(ms);
    return step && ms < this.endMs ? rateIn(step.stage, ms - step.startMs) : 0;
  }

  volumeAt(ms: number): number {
    const untilMs = Math.min(ms, this.endMs);
    const step = this.stepAt(untilMs);
    return step ? step.before + volumeIn(step.stage, untilMs - step.startMs) : 0;
  }

  /** When the send at this position is due. Infinity if the run is over by then. */
  timeOf(position: number): number {
    const step = this.steps.find(({ after }) => position < after - TOLERANCE);
    if (!step || position >= this.volumeAt(this.endMs) - TOLERANCE) return Number.POSITIVE_INFINITY;
    return step.startMs + timeIn(step.stage, position - step.before);
  }

  /** How many sends from this position on were due before `ms`. For Poisson arrivals, how many to expect. */
  dueBefore(ms: number, position: number): number {
    return Math.max(0, Math.ceil(this.volumeAt(ms) - position - TOLERANCE));
  }

  private stepAt(ms: number) {
    return this.steps.findLast(({ startMs }) => startMs <= ms);
  }
}

/** Gives the distance from one send's position to the next. */
export function compileGaps(arrival: Pace['arrival'], random: Random): () => number {
  return arrival === 'even' ? () => 1 : () => -Math.log(1 - random());
}
