// Go's layouts, which spell a format as its reference time: Mon Jan 2 15:04:05 MST 2006.
import { rememberRecent } from '../query/remember.js';

export const RFC_3339 = '2006-01-02T15:04:05.999999999Z07:00';

export const MONTHS =
  'January February March April May June July August September October November December'.split(' ');
const DAYS = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

const ELEMENT =
  /(January|Jan(?![a-z])|Monday|Mon(?![a-z])|MST|2006|002|0[1-6]|15|__2|_2(?!006)|[1-5]|PM|pm|[Z-]07(?:00(?:00)?|:00(?::00)?)?|[.,](?:0+|9+)(?!\d))/;

/** Plain text at the even indexes, and the layout's elements at the odd ones. */
export const splitLayout = rememberRecent((layout) => layout.split(ELEMENT));

export interface Clock {
  /** Its UTC fields are what the zone's clocks show. */
  wall: Date;
  offsetMinutes: number;
  zoneName(): string | undefined;
}

const padded = (value: number, width = 2, filler = '0') => String(value).padStart(width, filler);
const hour12 = (wall: Date) => wall.getUTCHours() % 12 || 12;
const dayOfYear = (wall: Date) =>
  Math.floor((wall.getTime() - new Date(0).setUTCFullYear(wall.getUTCFullYear())) / 86_400_000) + 1;

const WRITERS: Record<string, (wall: Date) => string | number | undefined> = {
  2006: (wall) => padded(wall.getUTCFullYear(), 4),
  '06': (wall) => padded(wall.getUTCFullYear() % 100),
  January: (wall) => MONTHS[wall.getUTCMonth()],
  Jan: (wall) => MONTHS[wall.getUTCMonth()]?.slice(0, 3),
  '01': (wall) => padded(wall.getUTCMonth() + 1),
  1: (wall) => wall.getUTCMonth() + 1,
  Monday: (wall) => DAYS[wall.getUTCDay()],
  Mon: (wall) => DAYS[wall.getUTCDay()]?.slice(0, 3),
  '02': (wall) => padded(wall.getUTCDate()),
  _2: (wall) => padded(wall.getUTCDate(), 2, ' '),
  2: (wall) => wall.getUTCDate(),
  '002': (wall) => padded(dayOfYear(wall), 3),
  __2: (wall) => padded(dayOfYear(wall), 3, ' '),
  15: (wall) => padded(wall.getUTCHours()),
  '03': (wall) => padded(hour12(wall)),
  3: hour12,
  '04': (wall) => padded(wall.getUTCMinutes()),
  4: (wall) => wall.getUTCMinutes(),
  '05': (wall) => padded(wall.getUTCSeconds()),
  5: (wall) => wall.getUTCSeconds(),
  PM: (wall) => (wall.getUTCHours() < 12 ? 'AM' : 'PM'),
  pm: (wall) => (wall.getUTCHours() < 12 ? 'am' : 'pm'),
};

function writeOffset(element: string, offsetMinutes: number): string {
  if (element[0] === 'Z' && offsetMinutes === 0) return 'Z';
  const minutes = Math.abs(offsetMinutes);
  const rest = element.slice(3).replace('00', padded(minutes % 60));
  return `${offsetMinutes < 0 ? '-' : '+'}${padded(Math.floor(minutes / 60))}${rest}`;
}

function writeFraction(element: string, wall: Date): string {
  const fraction = `${element[0]}${padded(wall.getUTCMilliseconds(), 3)}000000`.slice(0, element.length);
  return element[1] === '9' ? fraction.replace(/[.,]?0*$/, '') : fraction;
}

function writeElement(element: string, { wall, offsetMinutes, zoneName }: Clock): string {
  if (element === 'MST') return zoneName() ?? writeOffset('-0700', offsetMinutes);
  if (element[0] === 'Z' || element[0] === '-') return writeOffset(element, offsetMinutes);
  return String(WRITERS[element]?.(wall) ?? writeFraction(element, wall));
}

export function formatLayout(layout: string, clock: Clock): string {
  return splitLayout(layout).reduce(
    (text, part, index) => text + (index % 2 ? writeElement(part, clock) : part),
  );
}
