import { UsageError } from '../base/errors.js';
import { parseDurationMs } from '../base/units.js';

export function durationFlag(flag: string, typed: string | undefined): number | undefined {
  if (typed === undefined) return undefined;
  const ms = parseDurationMs(typed);
  if (!ms) throw new UsageError(`${flag} takes a duration with its unit, such as 30s or 2m, not "${typed}".`);
  return ms;
}

/** A time as milliseconds since the epoch, from how long ago it was or from its date. */
export function timeFlag(flag: string, typed: string | undefined): number | undefined {
  if (typed === undefined) return undefined;
  const agoMs = parseDurationMs(typed);
  if (agoMs !== undefined) return Date.now() - agoMs;
  const time = /^\d{4}-\d\d-\d\d/.test(typed) ? Date.parse(typed) : Number.NaN;
  if (!Number.isNaN(time)) return time;
  throw new UsageError(
    `${flag} takes a duration such as 10m, or a time such as 2030-01-31T09:00:00Z, not "${typed}".`,
  );
}
