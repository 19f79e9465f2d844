import { z } from 'zod';
import { LONGEST_TIMER_MS, parseDurationMs, parseNumber } from '../../base/units.js';
import { flag, scalar, wholeNumber } from '../../base/values.js';

/** In milliseconds. Venom writes seconds, with no unit. */
export const seconds = scalar('seconds, or a duration such as 250ms', (typed) => {
  const ms = parseDurationMs(parseNumber(typed) === undefined ? typed : `${typed}s`);
  return ms !== undefined && ms <= LONGEST_TIMER_MS ? ms : undefined;
});

export const SUITE_KEYS = [
  'name',
  'description',
  'version',
  'vars',
  'data',
  'secrets',
  'plugins',
  'testcases',
];
export const CASE_KEYS = ['name', 'id', 'description', 'vars', 'skip', 'sensors', 'steps'];

export const stepSettings = {
  name: z.string().optional(),
  type: z.string().optional(),
  retry: wholeNumber(0).default(0),
  delay: seconds.default(0),
  timeout: seconds.default(0),
};

export const sensorSettings = {
  name: z.string().optional(),
  type: z.string(),
  timeout: seconds.default(5000),
  avoid: flag.default(false),
};

export const extraction = { from: z.string(), regex: z.string().optional(), default: z.unknown().optional() };

/** These are rendered when they are needed, since they may name the step's own result. */
const AFTERWARDS = ['assertions', 'vars', 'info', 'skip', 'description'];

export const STEP_KEYS = [...Object.keys(stepSettings), ...AFTERWARDS, 'range', 'retry_if'];
export const SENSOR_KEYS = [...Object.keys(sensorSettings), ...AFTERWARDS];
