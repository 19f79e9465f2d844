import { z } from 'zod';
import { parseNumber } from '../../base/units.js';
import { choice, durationMs, positiveNumber, scalar, wholeNumber } from '../../base/values.js';
import type { Source } from '../../manifest/source.js';
import type { Declared } from '../../manifest/syntax.js';
import type { Pace, Stage } from './pace.js';

const DEFAULT_PER_MINUTE = 10;
const MAX_PER_MINUTE = 10_000_000;
/** The sends in flight are listed in a checkpoint, which must fit one page. */
const MAX_CONCURRENCY = 256;
const MAX_STAGES = 1000;

const length = durationMs.refine((ms) => ms > 0, 'Expected a time above 0, such as 30s or 10m.');

const rateOrPause = scalar('a number from 0 to 10,000,000', (typed) => {
  const rate = parseNumber(typed);
  return rate !== undefined && rate >= 0 && rate <= MAX_PER_MINUTE ? rate : undefined;
});

const stage = z
  .strictObject({
    duration: length.describe('How long the stage lasts.'),
    perMinute: rateOrPause.optional().describe('The rate to jump to. By default the one before, or 0.'),
    rampTo: rateOrPause.optional().describe('The rate to reach by the end of the stage.'),
  })
  .refine(
    ({ perMinute, rampTo }) => perMinute !== undefined || rampTo !== undefined,
    'Give "perMinute" to hold a rate, or "rampTo" to move to one.',
  );

/** Spread these into the keys of a kind that makes traffic, and hand their values to `loadPace`. */
export const paceKeys = {
  perMinute: positiveNumber(MAX_PER_MINUTE)
    .optional()
    .describe(`How many to send in a minute. ${DEFAULT_PER_MINUTE} by default.`),
  arrival: choice(['even', 'poisson'])
    .default('even')
    .describe('Equal gaps, or random ones as from many independent senders.'),
  stages: z
    .array(stage)
    .min(1)
    .max(MAX_STAGES, `There can be ${MAX_STAGES} stages at most.`)
    .optional()
    .describe('Rates that hold, ramp or spike, one after another, instead of "perMinute".'),
  duration: length.optional().describe('Finish after this long. By default with the last stage, or never.'),
  count: wholeNumber(1).optional().describe('Finish after this many.'),
  concurrency: wholeNumber(1, MAX_CONCURRENCY).default(16).describe('How many can be under way at once.'),
  catchUp: durationMs
    .refine((ms) => ms >= 100, 'Expected 100ms or more.')
    .default(10_000)
    .describe('How late a send may still begin, 10s by default. A later one counts as missed.'),
};

function stagesOf(declared: z.output<typeof stage>[]): Stage[] {
  let rate = 0;
  return declared.map(({ duration, perMinute = rate, rampTo = perMinute }) => {
    rate = rampTo;
    return { durationMs: duration, fromPerMinute: perMinute, toPerMinute: rampTo };
  });
}

/** `source` is the stub. A rate from the command line replaces the stages, and keeps their length. */
export function loadPace(declared: Declared<typeof paceKeys>, source: Source): Pace | undefined {
  const { perMinute, arrival, duration, count, concurrency, catchUp } = declared;
  const stages = stagesOf(declared.stages ?? []);
  if (stages.length > 0 && perMinute !== undefined && !source.at('perMinute').fromCommandLine) {
    return source.at('perMinute').problem('The stages set the rate. Remove either "perMinute" or "stages".');
  }
  const stagesMs = stages.reduce((sum, { durationMs }) => sum + durationMs, 0);
  return {
    stages: perMinute === undefined ? stages : [],
    perMinute: perMinute ?? stages.at(-1)?.toPerMinute ?? DEFAULT_PER_MINUTE,
    arrival,
    durationMs: duration ?? (stagesMs || undefined),
    count,
    concurrency,
    catchUpMs: catchUp,
  };
}
