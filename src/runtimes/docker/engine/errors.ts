import { messageOf, StubctlError } from '../../../base/errors.js';

export const NOT_MODIFIED = 304;
export const NOT_FOUND = 404;
export const CONFLICT = 409;

/** The engine answered, and said no. */
export class EngineError extends StubctlError {
  constructor(
    /** In the engine's own words. */
    readonly reason: string,
    readonly status?: number,
  ) {
    super(`Docker: ${reason}`);
  }
}

/** The engine did not answer, or not to the end. */
export class NoAnswerError extends StubctlError {}

/** Turns what dockerode or a stream throws into words for the user. */
export function explain(error: unknown, label: string): StubctlError {
  if (error instanceof StubctlError) return error;
  const { statusCode } = Object(error);
  if (statusCode)
    return new EngineError(
      messageOf(error)
        .replace(/^\(HTTP code .*? - /, '')
        .trim(),
      statusCode,
    );
  const message = `Lost the connection to Docker on ${label} (${messageOf(error)}). Run the command again.`;
  return new NoAnswerError(message, { cause: error });
}

export function hasStatus(error: unknown, ...statuses: number[]): error is EngineError {
  return error instanceof EngineError && statuses.includes(error.status ?? 0);
}

/** Resolves to undefined where the engine answers with one of `statuses`. */
export async function tolerating<T>(statuses: number[], call: Promise<T>): Promise<T | undefined> {
  try {
    return await call;
  } catch (error) {
    if (hasStatus(error, ...statuses)) return undefined;
    throw error;
  }
}

export const unlessGone = <T>(call: Promise<T>) => tolerating([NOT_FOUND], call);
