function fits(pattern: string, text: string): boolean {
  const source = pattern
    .replace(/[\\^$.+()[\]{}|]/g, '\\$&')
    .replaceAll('?', '.')
    .replace(/\*+/g, '.*');
  return new RegExp(`^${source}$`).test(text);
}

/** OpenSSH's pattern lists: one pattern must fit, and none that starts with "!" may. */
export function matchesPatterns(patterns: string[], text: string): boolean {
  const excluded = patterns.some((pattern) => pattern.startsWith('!') && fits(pattern.slice(1), text));
  return !excluded && patterns.some((pattern) => fits(pattern, text));
}
