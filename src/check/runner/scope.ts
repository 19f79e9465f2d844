import { messageOf } from '../../base/errors.js';
import type { Dict } from '../../behaviour/template/values.js';
import { formatPath, ProblemsError } from '../../manifest/problems.js';
import type { Position } from '../../manifest/tree.js';
import type { Context } from '../plugin.js';
import type { Failure } from '../results.js';
import type { Secrets } from '../secrets.js';
import type { Suite } from '../suite/suite.js';
import { render } from '../variables/render.js';
import type { Variables } from '../variables/variables.js';

/** What has to be closed, the last first. */
export class Closers {
  private readonly closers: (() => unknown)[] = [];
  private readonly opened = new Map<string, Promise<unknown>>();
  private closed = false;

  readonly defer: Context['defer'] = (close) => {
    // A step that has timed out may still open something. Its failure is already reported.
    if (this.closed) void Promise.allSettled([(async () => close())()]);
    else this.closers.push(close);
  };

  readonly once: Context['perCase'] = <T>(
    key: string,
    open: () => Promise<T>,
    close: (opened: T) => unknown,
  ) => {
    const opening =
      (this.opened.get(key) as Promise<T> | undefined) ??
      open().then(
        (opened) => {
          this.defer(() => close(opened));
          return opened;
        },
        (error: unknown) => {
          this.opened.delete(key);
          throw error;
        },
      );
    this.opened.set(key, opening);
    return opening;
  };

  async close(position: Position): Promise<Failure[]> {
    this.closed = true;
    const failures: Failure[] = [];
    for (const close of this.closers.splice(0).reverse()) {
      try {
        await close();
      } catch (error) {
        failures.push(failureAt(position, `Cannot close what this opened. ${messageOf(error)}`));
      }
    }
    return failures;
  }
}

/** Where a step runs: in a case, or in a call of a user's executor. */
export interface Scope {
  suite: Suite;
  variables: Variables;
  /** The variables without the bare names of what the case has extracted. */
  outer: Variables;
  /** Keeps a value for the steps that follow. */
  keep(values: Dict): void;
  secrets: Secrets;
  perCase: Context['perCase'];
  signal: AbortSignal;
  verbose: boolean;
  /** A failed step ends its case, as if its assertion were a `Must`. */
  stopOnFailure: boolean;
  /** How many executors deep it is. */
  depth: number;
}

export const adding = (scope: Scope, values: Dict): Scope => ({
  ...scope,
  variables: scope.variables.with(values),
  outer: scope.outer.with(values),
});

/** What steps keep is known by its own name, and in `prefixed`, which is among `outer`, as `PREFIX.NAME`. */
export function keeping(
  outer: Variables,
  prefix: string,
  prefixed: Dict,
): Pick<Scope, 'outer' | 'variables' | 'keep'> {
  const kept: Dict = {};
  function keep(values: Dict): void {
    Object.assign(kept, values);
    for (const [name, value] of Object.entries(values)) prefixed[`${prefix}.${name}`] = value;
  }
  return { outer, variables: outer.with(kept), keep };
}

export function noteSecrets({ suite, secrets, variables }: Scope): void {
  for (const name of suite.secrets) secrets.add(variables.get(name));
}

export function contextFor(scope: Scope, signal: AbortSignal, { defer }: Closers): Context {
  const { suite, variables, perCase } = scope;
  return {
    folder: suite.folder,
    signal,
    render: (template) => render(template, variables),
    variable: (name) => variables.get(name),
    defer,
    perCase,
  };
}

export function failureAt({ origin, line }: Position, message: string): Failure {
  return { kind: 'error', file: origin, line, message };
}

/** At their own places, if they have any. */
export function failuresFrom(error: unknown, position: Position): Failure[] {
  if (!(error instanceof ProblemsError)) return [failureAt(position, messageOf(error))];
  return error.problems.map(({ position, path, message }) =>
    failureAt(position, path.length > 0 ? `${formatPath(path)}: ${message}` : message),
  );
}

/** Stops waiting for work that does not heed the signal. */
export function unlessAborted<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = () => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener('abort', abort);
    work.then(resolve, reject).finally(() => signal.removeEventListener('abort', abort));
  });
}
