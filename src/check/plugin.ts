// What steps, sensors, assertions and reports implement, whether they are ours or a plug-in's.
import type { z } from 'zod';
import type { Declared } from '../manifest/syntax.js';
import type { RunResult } from './results.js';

/** What assertions see under `result.`. Plain data: a `Buffer` shows as text, a `Date` in RFC 3339. */
export type Result = Record<string, unknown>;

export interface Context {
  /** The suite's folder, which relative paths start from. */
  folder: string;
  /** Aborts when the step's time-out passes, the sensor is disarmed or the run is interrupted. */
  signal: AbortSignal;
  /** Fills in a template, such as a file's content, with the variables of this moment. */
  render(template: string): string;
  /** A variable by its dotted name. */
  variable(name: string): unknown;
  /** Runs when the step ends or the sensor is disarmed, whatever the outcome. The last comes first. */
  defer(close: () => unknown): void;
  /** One thing for all steps of a case, such as a browser: opened on first use, closed when the case ends. */
  perCase<T>(key: string, open: () => Promise<T>, close: (opened: T) => unknown): Promise<T>;
}

export interface SensorContext extends Context {
  /** Something came. Call it for every message: the suite's assertions pick among them. */
  heard(result: Result): void;
  /** It can listen no longer, so even a sensor with `avoid` must fail. */
  failed(error: unknown): void;
  /** For what can only be looked for. `look` runs again and again, and once more when the time is up. */
  poll(look: (isLast: boolean) => unknown): void;
}

interface Described<Keys extends z.ZodRawShape> {
  /** What a suite writes after `type:`. */
  name: string;
  description: string;
  /**
   * Its own keys, each with a `.describe()`. At any depth a suite may write them in any letter case, with or
   * without `_`. Where text is wanted, a number or a boolean is given as it was written.
   */
  keys: Keys;
  /** The names under `result.`. */
  results?: string[];
}

export interface StepType<Keys extends z.ZodRawShape = z.ZodRawShape> extends Described<Keys> {
  /** They apply to a step that has none of its own. */
  assertions?: string[];
  /** What it throws fails the step. The runner adds `timeseconds`. */
  run(input: Declared<Keys>, context: Context): Promise<Result>;
}

export interface SensorType<Keys extends z.ZodRawShape = z.ZodRawShape> extends Described<Keys> {
  /** Resolves once nothing that comes can be missed. Stops listening through `context.defer`. */
  arm(input: Declared<Keys>, context: SensorContext): Promise<void>;
}

export interface AssertionType {
  /** Starts with `Should`. It can also be written with `Must`, which ends the case when it fails. */
  name: string;
  /** The fewest and the most arguments that it takes. */
  takes: [number, number];
  /** What it throws is an error in the suite, which no `not` turns into a pass. */
  holds(actual: unknown, ...expected: string[]): boolean | Promise<boolean>;
}

export interface ReportType {
  /** What `--format` takes. */
  name: string;
  extension: string;
  /** Secrets are already masked in `run`. */
  write(run: RunResult): string;
}

export interface Plugin {
  steps?: StepType[];
  sensors?: SensorType[];
  assertions?: AssertionType[];
  reports?: ReportType[];
}

export const defineStep = <Keys extends z.ZodRawShape>(step: StepType<Keys>): StepType<Keys> => step;

export const defineSensor = <Keys extends z.ZodRawShape>(sensor: SensorType<Keys>): SensorType<Keys> =>
  sensor;
