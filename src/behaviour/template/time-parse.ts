import { Time, type Zone } from './time.js';
import { MONTHS, splitLayout } from './time-layout.js';

const FIELDS: [field: string, pattern: string, elements: string[]][] = [
  ['year', '\\d{4}', ['2006']],
  ['shortYear', '\\d\\d', ['06']],
  [
    'monthName',
    MONTHS.map((name) => `${name.slice(0, 3)}(?:${name.slice(3)})?`).join('|'),
    ['January', 'Jan'],
  ],
  ['month', '\\d\\d?', ['01', '1']],
  ['weekday', '[a-z]{3,9}', ['Monday', 'Mon']],
  ['day', ' ?\\d\\d?', ['02', '_2', '2']],
  ['dayOfYear', ' {0,2}\\d{1,3}', ['002', '__2']],
  ['hour', '\\d\\d?', ['15', '03', '3']],
  ['minute', '\\d\\d?', ['04', '4']],
  // Go takes a fraction after the seconds, whether or not the layout has one.
  ['second', '\\d\\d?(?:[.,]\\d+)?', ['05', '5']],
  ['half', '[ap]m', ['PM', 'pm']],
  ['zoneName', '[a-z]{3,5}', ['MST']],
];

const READERS = new Map(
  FIELDS.flatMap(([field, pattern, elements]) =>
    elements.map((element) => [element, { field, pattern: new RegExp(pattern, 'iy') }] as const),
  ),
);
const OFFSET = { field: 'offset', pattern: /Z|[+-]\d\d(?::?\d\d){0,2}/y };

type Fields = Partial<Record<string, string>>;

function fieldsIn(layout: string, text: string): Fields | undefined {
  const fields: Fields = {};
  let offset = 0;
  for (const [index, part] of splitLayout(layout).entries()) {
    if (index % 2 === 0) {
      if (!text.startsWith(part, offset)) return undefined;
      offset += part.length;
    } else if (!/^[.,]/.test(part)) {
      const { field, pattern } = READERS.get(part) ?? OFFSET;
      pattern.lastIndex = offset;
      fields[field] = pattern.exec(text)?.[0];
      if (fields[field] === undefined) return undefined;
      offset = pattern.lastIndex;
    }
  }
  return offset === text.length ? fields : undefined;
}

function zoneIn({ offset, zoneName }: Fields): Zone | undefined {
  if (offset === undefined || offset === 'Z') return (offset ?? zoneName) && 'UTC';
  const digits = offset.replaceAll(':', '');
  return (offset[0] === '-' ? -1 : 1) * (Number(digits.slice(1, 3)) * 60 + Number(digits.slice(3, 5)));
}

function wallIn(fields: Fields): Date | undefined {
  const { shortYear, monthName, dayOfYear, day = 1, hour = 0, minute = 0, second = '0', half } = fields;
  const year = shortYear ? 1969 + ((Number(shortYear) + 31) % 100) : Number(fields.year ?? 0);
  const month = monthName
    ? MONTHS.findIndex((name) => name.toLowerCase().startsWith(monthName.toLowerCase()))
    : Number(fields.month ?? 1) - 1;
  const hours = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : Number(hour);
  const seconds = Number(second.replace(',', '.'));
  const wall = new Date(0);
  wall.setUTCFullYear(year, dayOfYear ? 0 : month, Number(dayOfYear ?? day));
  wall.setUTCHours(hours, Number(minute), 0, Math.floor(seconds * 1000 + 1e-6));
  const inCalendar = wall.getUTCFullYear() === year && (dayOfYear || wall.getUTCMonth() === month);
  return inCalendar && hours < 24 && Number(minute) < 60 && seconds < 60 ? wall : undefined;
}

/** Go's `time.ParseInLocation`, in the local zone. */
export function parseTime(layout: string, text: string): Time | undefined {
  const fields = fieldsIn(layout, text);
  const wall = fields && wallIn(fields);
  return wall && Time.onWall(wall.getTime(), zoneIn(fields) ?? 'Local');
}
