import { Time } from '../time.js';
import { RFC_3339 } from '../time-layout.js';
import { parseTime } from '../time-parse.js';
import { isNumber } from '../values.js';
import { asInt, asText, type Functions } from './callable.js';

const UNIT_NANOSECONDS: Record<string, number> = {
  ns: 1,
  us: 1e3,
  µs: 1e3,
  ms: 1e6,
  s: 1e9,
  m: 6e10,
  h: 3.6e12,
};
const DURATION_PART = /(\d+(?:\.\d*)?|\.\d+)(ns|us|µs|ms|s|m|h)/gy;

/** Go's zero time, which Sprig gives for text that it cannot read. */
const YEAR_ONE = new Time(-62_135_596_800_000, 'UTC');

/** A number is seconds since 1970. As in Sprig, anything else is now; but RFC 3339 text is read. */
function asTime(value: unknown): Time {
  if (value instanceof Time) return value;
  if (value instanceof Date) return new Time(value.getTime());
  if (isNumber(value)) return new Time(asInt(value) * 1000);
  return parseTime(RFC_3339, asText(value)) ?? new Time(Date.now());
}

function nanosecondsOf(duration: string): number {
  const unsigned = duration.replace(/^[+-]/, '');
  if (unsigned !== '0' && (unsigned === '' || unsigned.replace(DURATION_PART, '') !== '')) {
    throw new Error(`"${duration}" is not a duration such as -1.5h or 2h45m. The largest unit is h.`);
  }
  const parts = [...unsigned.matchAll(DURATION_PART)];
  const total = parts.reduce(
    (sum, [, count, unit = '']) => sum + Number(count) * (UNIT_NANOSECONDS[unit] ?? 0),
    0,
  );
  return duration.startsWith('-') ? -total : total;
}

function duration(seconds: number): string {
  const size = Math.abs(seconds);
  const hours = size >= 3600 ? `${Math.floor(size / 3600)}h` : '';
  const minutes = size >= 60 ? `${Math.floor(size / 60) % 60}m` : '';
  return `${seconds < 0 ? '-' : ''}${hours}${minutes}${size % 60}s`;
}

const dateInZone = (layout: unknown, time: unknown, zone: unknown) =>
  new Time(asTime(time).UnixMilli(), asText(zone) || 'UTC').Format(asText(layout));

const dateModify = (change: unknown, time: unknown) => asTime(time).Add(nanosecondsOf(asText(change)));

export const dates: Functions = {
  now: () => new Time(Date.now()),
  date: (layout, time) => dateInZone(layout, time, 'Local'),
  dateInZone,
  date_in_zone: dateInZone,
  htmlDate: (time) => dateInZone('2006-01-02', time, 'Local'),
  dateModify,
  date_modify: dateModify,
  unixEpoch: (time) => String(asTime(time).Unix()),
  duration: (seconds) => duration(asInt(seconds)),
  ago: (time) => duration(Math.round((Date.now() - asTime(time).UnixMilli()) / 1000)),
  toDate: (layout, text) => parseTime(asText(layout), asText(text)) ?? YEAR_ONE,
  mustToDate(layout, text) {
    const time = parseTime(asText(layout), asText(text));
    if (time) return time;
    throw new Error(`"${asText(text)}" is not a time in the layout "${asText(layout)}".`);
  },
};
