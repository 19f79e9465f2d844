export const MAX_OUTPUT_LENGTH = 16 * 1024 * 1024;
export const MAX_STEPS = 1_000_000;
export const MAX_RUN_MS = 1000;
export const MAX_NESTING = 100;
/** In one action, whose pipeline runs as nested calls. */
export const MAX_TOKENS = 2000;

export const TOO_LONG = 'The text is longer than the limit of 16 MiB.';

export function checkLength(length: number): void {
  if (length > MAX_OUTPUT_LENGTH) throw new Error(TOO_LONG);
}

export function checkCount(count: number): void {
  if (count > MAX_STEPS) throw new Error('The list is longer than the limit of 1,000,000 items.');
}

/** Joins as it goes, so that a value that holds itself many times over fails before it is spelt out. */
export function joinWithin<T>(items: readonly T[], separator: string, write: (item: T) => string): string {
  let joined = '';
  for (let index = 0; index < items.length; index++) {
    joined += (index > 0 ? separator : '') + write(items[index] as T);
    checkLength(joined.length);
  }
  return joined;
}
