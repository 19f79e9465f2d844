import { DEFAULT_NUMBERS, type Span } from '../plan.js';
import type { Draft, Task } from './draft.js';
import { Unsatisfiable, valuesOf } from './schema.js';

const INT32 = 2 ** 31;
/** Decimals up to this many digits survive as doubles. */
const MOST_UNITS = 1e15;
const SCALES = Array.from({ length: 13 }, (_, digits) => 10 ** digits);

interface Bounds extends Span {
  admits(value: number): boolean;
}

function boundsOf({ parts }: Task): Bounds {
  const limit = valuesOf(parts, 'format').includes('int32') ? INT32 : Number.POSITIVE_INFINITY;
  const [least, most] = [Math.max(...valuesOf(parts, 'minimum')), Math.min(...valuesOf(parts, 'maximum'))];
  const above = Math.max(...valuesOf(parts, 'exclusiveMinimum'));
  const below = Math.min(...valuesOf(parts, 'exclusiveMaximum'));
  return {
    min: Math.max(least, above),
    max: Math.min(most, below),
    admits: (value) =>
      value >= least && value <= most && value > above && value < below && value >= -limit && value < limit,
  };
}

/** Where a bound is missing, the numbers stay near the other one, and positive if they can. */
function windowOf({ min, max }: Span, step: number, limit: number): Span {
  const width = Math.max(DEFAULT_NUMBERS.max - DEFAULT_NUMBERS.min, 20 * step);
  const floor = max > Math.max(DEFAULT_NUMBERS.min, step) ? DEFAULT_NUMBERS.min : max - width;
  const from = Number.isFinite(min) ? min : floor;
  return { min: Math.max(from, -limit), max: Math.min(Number.isFinite(max) ? max : from + width, limit) };
}

const gcd = (a: number, b: number): number => (b === 0 ? a : gcd(b, a % b));

/** The least common multiple of the divisors, in units of 1 / `scale`, if each is a whole number of those. */
function stepOf(divisors: number[], scale: number): number | undefined {
  const units = divisors.map((divisor) => Math.round(divisor * scale));
  if (units.some((unit, index) => unit / scale !== divisors[index] || unit > MOST_UNITS)) return undefined;
  return units.reduce((multiple, unit) => (multiple / gcd(multiple, unit)) * unit, 1);
}

function gridOf(task: Task, bounds: Bounds, divisors: number[], scale: number): Draft[] {
  const step = stepOf(divisors, scale);
  if (step === undefined) return [];
  const limit = valuesOf(task.parts, 'format').includes('int32') ? INT32 : MOST_UNITS / scale;
  const window = windowOf(bounds, step / scale, limit);
  const admitted = (index: number) => bounds.admits((index * step) / scale);
  const [from, to] = [Math.floor((window.min * scale) / step), Math.ceil((window.max * scale) / step)];
  const [min, max] = [[from, from + 1, from + 2].find(admitted), [to, to - 1, to - 2].find(admitted)];
  if (min === undefined || max === undefined || min > max || window.min > window.max) return [];
  // Ajv divides in floating point, where 0.07 is no multiple of 0.01.
  return [{ shape: { type: 'number', min, max, step, scale }, exact: divisors.every(Number.isInteger) }];
}

export function draftNumbers(task: Task, whole: boolean): Draft[] {
  const bounds = boundsOf(task);
  const isWhole = whole || valuesOf(task.parts, 'format').some((format) => /^int(32|64)$/.test(format));
  const divisors = [...valuesOf(task.parts, 'multipleOf'), ...(isWhole ? [1] : [])];
  const scales = divisors.length > 0 ? SCALES : SCALES.slice(2);
  const grids = scales.flatMap((scale) => gridOf(task, bounds, divisors, scale)).slice(0, 1);
  const { min, max } = bounds;
  // For bounds too large or too close for a grid, and for a `not` that rules the grid out.
  const landmarks = [min, max, min / 2 + max / 2, min * 2, max * 2, 0, -1, 0.5, -0.5, -1e6, 1e6]
    .filter(
      (value) => Number.isFinite(value) && bounds.admits(value) && (!isWhole || Number.isInteger(value)),
    )
    .map(String);
  const spare: Draft[] =
    landmarks.length > 0 ? [{ shape: { type: 'fixed', json: landmarks }, exact: false }] : [];
  if (grids.length + spare.length > 0) return [...grids, ...spare];
  const { source } =
    task.parts.find((part) => (part.minimum ?? part.exclusiveMinimum) === min) ?? task.parts[0];
  const kind = isWhole ? 'whole number' : 'number';
  throw new Unsatisfiable(source, `No ${kind} fits between ${min} and ${max}. Widen the bounds.`);
}
