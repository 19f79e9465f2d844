// What a script gives back, checked by hand: this runs for every request.
import { parseDurationMs, parseNumber } from '../../../base/units.js';
import { compileDelay, MAX_DELAY_MS } from '../../../behaviour/delay.js';
import { memberAt, WrittenNumber, writeJson } from '../../../behaviour/query/json.js';
import type { Random } from '../../../behaviour/random.js';
import { encodedHead, HEADER_NAME, type Header, replyOf, withType } from '../server/reply.js';
import type { Answered } from './answer.js';
import { guessType } from './content-type.js';

const isMap = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && !(value instanceof WrittenNumber);

/** As in Go, a bare number is nanoseconds. */
export function smockerDurationMs(typed: string): number | undefined {
  const nanoseconds = parseNumber(typed);
  if (nanoseconds === undefined) return parseDurationMs(typed);
  return nanoseconds >= 0 ? nanoseconds / 1e6 : undefined;
}

function durationOf(value: unknown): number {
  const ms = smockerDurationMs(String(value));
  if (ms !== undefined && ms <= MAX_DELAY_MS) return ms;
  throw new Error(`"delay" is ${writeJson(value)}. Give a time of up to 24h, such as "10ms".`);
}

function delayMsOf(delay: unknown, random: Random): number | undefined {
  if (delay === undefined || delay === null) return undefined;
  if (!isMap(delay)) return durationOf(delay);
  const minMs = durationOf(memberAt(delay, ['min']) ?? memberAt(delay, ['value']) ?? 0);
  const maxMs = Math.max(minMs, durationOf(memberAt(delay, ['max']) ?? 0));
  return compileDelay({ minMs, maxMs }, random)();
}

function statusOf(given: unknown): number {
  const status = Number(given ?? 0);
  if (status === 0) return 200;
  if (Number.isInteger(status) && status >= 200 && status <= 999) return status;
  throw new Error(`"status" is ${writeJson(given)}. Give a number from 200 to 999.`);
}

function headersOf(given: unknown): Header[] {
  if (given === undefined || given === null) return [];
  if (!isMap(given)) throw new Error('"headers" must be a map of names to values.');
  return Object.entries(given).flatMap(([name, values]) => {
    if (!HEADER_NAME.test(name)) throw new Error(`${JSON.stringify(name)} cannot be the name of a header.`);
    return [values ?? []].flat().map((value): Header => [name, String(value)]);
  });
}

/** A body that is not text is sent as JSON. */
export function answeredBy(result: unknown, random: Random): Answered {
  if (!isMap(result))
    throw new Error('The script must give a map with "status", "headers", "body" or "delay".');
  // Go reads these names in any letter case.
  const fields = new Map(Object.entries(result).map(([name, value]) => [name.toLowerCase(), value]));
  const given: unknown = fields.get('body') ?? '';
  const body = typeof given === 'string' ? given : writeJson(given);
  const headers = withType(
    headersOf(fields.get('headers')),
    isMap(given) ? 'application/json' : guessType(body),
  );
  const reply = replyOf(encodedHead(statusOf(fields.get('status')), headers), body);
  return { ...reply, delayMs: delayMsOf(fields.get('delay'), random) };
}
