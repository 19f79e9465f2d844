import { checkCount } from '../limits.js';
import { wholeValue } from '../literals.js';
import { asFloat, asInt, asText, asWhole, type Functions, variadic } from './callable.js';

type Operation<T> = (a: T, b: T) => T;

const int64 = (value: bigint) => wholeValue(BigInt.asIntN(64, value));

const wholes = (operation: Operation<bigint>) =>
  variadic((first, ...rest) => int64(rest.map(asWhole).reduce(operation, asWhole(first))));

/** Sprig works in decimals, where 0.1 + 0.2 is 0.3. Fifteen digits hide what binary fractions add. */
const floats = (operation: Operation<number>) =>
  variadic((first, ...rest) => {
    const result = rest.map(asFloat).reduce((a, b) => operation(a, b), asFloat(first));
    return Number.isInteger(result) ? result : Number(result.toPrecision(15));
  });

function divisor<T extends number | bigint>(value: T): T {
  if (Number(value) === 0) throw new Error('Cannot divide by zero.');
  return value;
}

function round(value: unknown, digits: unknown, threshold: unknown = 0.5): number {
  const scale = 10 ** asInt(digits);
  const scaled = asFloat(value) * scale;
  return (scaled % 1 >= asFloat(threshold) ? Math.ceil(scaled) : Math.floor(scaled)) / scale;
}

function countFrom(start: number, stop: number, step: number): number[] {
  const length = step === 0 ? 0 : Math.max(0, Math.ceil((stop - start) / step));
  checkCount(length);
  return Array.from({ length }, (_, index) => start + index * step);
}

/** As the shell's: `seq END`, `seq START END` or `seq START STEP END`. */
function seq(first: unknown, ...rest: unknown[]): string {
  const start = rest.length === 0 ? 1 : asInt(first);
  const end = asInt(rest.at(-1) ?? first);
  const direction = end < start ? -1 : 1;
  return countFrom(start, end + direction, rest.length > 1 ? asInt(rest[0]) : direction).join(' ');
}

export const math: Functions = {
  add: wholes((a, b) => a + b),
  add1: (value) => int64(asWhole(value) + 1n),
  sub: wholes((a, b) => a - b),
  mul: wholes((a, b) => a * b),
  div: wholes((a, b) => a / divisor(b)),
  mod: wholes((a, b) => a % divisor(b)),
  max: wholes((a, b) => (a - b > 0n ? a : b)),
  min: wholes((a, b) => (a - b < 0n ? a : b)),
  addf: floats((a, b) => a + b),
  subf: floats((a, b) => a - b),
  mulf: floats((a, b) => a * b),
  divf: floats((a, b) => a / divisor(b)),
  maxf: floats(Math.max),
  minf: floats(Math.min),
  floor: (value) => Math.floor(asFloat(value)),
  ceil: (value) => Math.ceil(asFloat(value)),
  round: variadic(round),
  int: (value) => int64(asWhole(value)),
  int64: (value) => int64(asWhole(value)),
  atoi: (text) => (/^[+-]?\d{1,100}$/.test(asText(text)) ? int64(BigInt(asText(text))) : 0),
  float64: asFloat,
  until: (count) => countFrom(0, asInt(count), asInt(count) < 0 ? -1 : 1),
  untilStep: (start, stop, step) => countFrom(asInt(start), asInt(stop), asInt(step)),
  seq: variadic(seq),
};
