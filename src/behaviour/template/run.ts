import { type Place, TemplateError } from './error.js';
import { MAX_RUN_MS, MAX_STEPS } from './limits.js';

/** Most templates end within these, and so never pay for reading the clock. */
const UNTIMED_STEPS = 16;

/** The state of one rendering. */
export class Run {
  output = '';
  /** How many `template` calls deep it is. */
  depth = 0;
  private steps = 0;
  private deadlineMs = 0;

  /** `variables` are those of the template being run, by the slots that `Scope` gave out. */
  constructor(public variables: unknown[]) {}

  /** Counts a turn of a loop, or a call. */
  step(place: Place): void {
    if (++this.steps < UNTIMED_STEPS) return;
    if (this.steps === UNTIMED_STEPS) this.deadlineMs = performance.now() + MAX_RUN_MS;
    if (this.steps > MAX_STEPS || performance.now() > this.deadlineMs) {
      throw new TemplateError('The template ran past its limit of 1,000,000 steps or one second.', place);
    }
  }
}

export type Evaluate<Result = unknown> = (dot: unknown, run: Run) => Result;
