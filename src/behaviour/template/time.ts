import { rememberRecent } from '../query/remember.js';
import { formatLayout, RFC_3339 } from './time-layout.js';

const clockIn = rememberRecent(
  (timeZone) => new Intl.DateTimeFormat('en-US', { timeZone, timeZoneName: 'longOffset' }),
);

const zoneNamerIn = rememberRecent(
  (zone) =>
    new Intl.DateTimeFormat('en-US', {
      timeZone: zone === 'Local' ? undefined : zone,
      timeZoneName: 'short',
    }),
);

/** `Local`, an IANA name, or minutes east of UTC. */
export type Zone = string | number;

function offsetMinutesAt(epochMs: number, zone: Zone): number {
  if (typeof zone === 'number') return zone;
  if (zone === 'UTC') return 0;
  if (zone === 'Local') return -new Date(epochMs).getTimezoneOffset();
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d):(\d\d)/.exec(clockIn(zone).format(epochMs)) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

/** Go's `time.Time`, to the millisecond. Its methods have Go's names, because templates call them. */
export class Time {
  readonly #epochMs: number;
  readonly #zone: Zone;

  constructor(epochMs: number, zone: Zone = 'Local') {
    if (Number.isNaN(new Date(epochMs).getTime())) throw new Error('The time is out of range.');
    this.#epochMs = epochMs;
    this.#zone = zone;
  }

  /** The time at which a zone's clocks show what UTC's show at `wallMs`. */
  static onWall(wallMs: number, zone: Zone): Time {
    const guessMs = wallMs - offsetMinutesAt(wallMs, zone) * 60_000;
    return new Time(wallMs - offsetMinutesAt(guessMs, zone) * 60_000, zone);
  }

  get #wall(): Date {
    return new Date(this.#epochMs + offsetMinutesAt(this.#epochMs, this.#zone) * 60_000);
  }

  #zoneName(): string | undefined {
    if (typeof this.#zone === 'number') return undefined;
    return / ([A-Z]+)$/.exec(zoneNamerIn(this.#zone).format(this.#epochMs))?.[1];
  }

  Format(layout: unknown): string {
    const wall = this.#wall;
    const offsetMinutes = (wall.getTime() - this.#epochMs) / 60_000;
    return formatLayout(String(layout), { wall, offsetMinutes, zoneName: () => this.#zoneName() });
  }

  Unix(): number {
    return Math.floor(this.#epochMs / 1000);
  }

  UnixMilli(): number {
    return this.#epochMs;
  }

  UnixNano(): bigint {
    return BigInt(this.#epochMs) * 1_000_000n;
  }

  UTC(): Time {
    return new Time(this.#epochMs, 'UTC');
  }

  Year(): number {
    return this.#wall.getUTCFullYear();
  }

  Month(): string {
    return this.Format('January');
  }

  Day(): number {
    return this.#wall.getUTCDate();
  }

  Weekday(): string {
    return this.Format('Monday');
  }

  Hour(): number {
    return this.#wall.getUTCHours();
  }

  Minute(): number {
    return this.#wall.getUTCMinutes();
  }

  Second(): number {
    return this.#wall.getUTCSeconds();
  }

  Add(nanoseconds: unknown): Time {
    return new Time(this.#epochMs + Math.round(Number(nanoseconds) / 1e6), this.#zone);
  }

  AddDate(years: unknown, months: unknown, days: unknown): Time {
    const wall = this.#wall;
    wall.setUTCFullYear(
      this.Year() + Number(years),
      wall.getUTCMonth() + Number(months),
      this.Day() + Number(days),
    );
    return Time.onWall(wall.getTime(), this.#zone);
  }

  Before(other: unknown): boolean {
    return this.#epochMs < Number(other);
  }

  After(other: unknown): boolean {
    return this.#epochMs > Number(other);
  }

  valueOf(): number {
    return this.#epochMs;
  }

  toString(): string {
    return this.Format('2006-01-02 15:04:05.999999999 -0700 MST');
  }

  toJSON(): string {
    return this.Format(RFC_3339);
  }
}
