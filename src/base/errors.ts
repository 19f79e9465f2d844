/** A failure that a user can act on. The CLI prints its message, with no stack trace, and exits with 1. */
export class StubctlError extends Error {
  readonly exitCode: number = 1;
}

/** Wrong flags, arguments or files. */
export class UsageError extends StubctlError {
  override readonly exitCode = 2;
}

export function messageOf(error: unknown): string {
  // A refused connection to a name with several addresses has no message of its own.
  if (error instanceof AggregateError && !error.message) return messageOf(error.errors[0]);
  return error instanceof Error ? error.message : String(error);
}

export function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof Error && 'code' in error && codes.includes(String(error.code));
}

/** Resolves to undefined where the file or folder does not exist. */
export async function unlessMissing<T>(reading: Promise<T>): Promise<T | undefined> {
  try {
    return await reading;
  } catch (error) {
    if (hasCode(error, 'ENOENT')) return undefined;
    throw error;
  }
}
