/** A body that is not the JSON or XML that a query wants. */
export class UnreadableBodyError extends Error {}

/**
 * Keeps the outcome for the last text, a refusal too. All that looks at one body runs before the next
 * body arrives, so each is parsed once.
 */
export function rememberLast<T>(read: (text: string) => T): (text: string) => T {
  let lastText: string | undefined;
  let outcome: T | UnreadableBodyError;
  return (text) => {
    if (text !== lastText) {
      outcome = orUnreadable(() => read(text));
      lastText = text;
    }
    if (outcome instanceof UnreadableBodyError) throw outcome;
    return outcome;
  };
}

export function orUnreadable<T>(read: () => T): T | UnreadableBodyError {
  try {
    return read();
  } catch (error) {
    if (error instanceof UnreadableBodyError) return error;
    throw error;
  }
}

const MOST_REMEMBERED = 256;

/** For expressions that are known only at run time, and so may differ with every request. */
export function rememberRecent<T>(compile: (expression: string) => T): (expression: string) => T {
  const known = new Map<string, T>();
  return (expression) => {
    const found = known.get(expression);
    if (found !== undefined) return found;
    if (known.size >= MOST_REMEMBERED) known.clear();
    const compiled = compile(expression);
    known.set(expression, compiled);
    return compiled;
  };
}
