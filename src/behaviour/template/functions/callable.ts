import { parseWhole } from '../literals.js';
import { type Dict, describeKind, entriesOf, isNil, isNumber, kindOf, show } from '../values.js';

/** A function that templates call. It needs as many arguments as it has parameters. */
export interface Callable {
  (...args: unknown[]): unknown;
  /** It takes more, too. */
  variadic?: boolean;
  /** Tries its first argument, if that is written out, when the template compiles. Throws a `SyntaxError`. */
  prepare?: (first: string) => unknown;
  /** It is `and` or `or`: its arguments are evaluated only until one has this truth. */
  stopsAt?: boolean;
}

export type Functions = Record<string, Callable>;

export const variadic = (callable: Callable): Callable => Object.assign(callable, { variadic: true });

export const prepared = (prepare: Callable['prepare'], callable: Callable): Callable =>
  Object.assign(callable, { prepare });

export function complaintAboutCall(callable: Callable, count: number, first: unknown): string | undefined {
  const { length } = callable;
  if (count < length || (count > length && !callable.variadic)) {
    return `It takes ${callable.variadic ? 'at least ' : ''}${length} argument${length === 1 ? '' : 's'}, not ${count}.`;
  }
  try {
    if (typeof first === 'string') callable.prepare?.(first);
    return undefined;
  } catch (error) {
    if (error instanceof SyntaxError) return error.message;
    throw error;
  }
}

export const asText = (value: unknown): string => (isNil(value) ? '' : show(value));

/** As in Sprig, what is no number counts as 0. */
export function asFloat(value: unknown): number {
  return (typeof value === 'object' && !isNumber(value) ? 0 : Number(value)) || 0;
}

export function asWhole(value: unknown): bigint {
  if (typeof value === 'string') return parseWhole(value.slice(0, 100).replace(/\.0+$/, '')) ?? 0n;
  if (kindOf(value) === 'int') return BigInt(String(value));
  const float = asFloat(value);
  return Number.isFinite(float) ? BigInt(Math.trunc(float)) : 0n;
}

export const asInt = (value: unknown): number =>
  Number.isSafeInteger(value) ? (value as number) : Number(asWhole(value));

export function asList(value: unknown): unknown[] {
  if (Array.isArray(value)) return value;
  if (isNil(value)) return [];
  throw new Error(`Expected a list, not ${describeKind(value)}.`);
}

export function asEntries(value: unknown): [string, unknown][] {
  if (isNil(value)) return [];
  if (kindOf(value) === 'map') return entriesOf(value as Dict);
  throw new Error(`Expected a map, not ${describeKind(value)}.`);
}
