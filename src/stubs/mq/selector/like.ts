const ANY_RUN = Symbol('%');
const ANY_ONE = Symbol('_');

function partsOf(pattern: string, escapeWith: string | undefined): (string | symbol)[] {
  const parts: (string | symbol)[] = [];
  let escaped = false;
  for (const character of pattern) {
    if (escaped) parts.push(character);
    else if (character !== escapeWith)
      parts.push(character === '%' ? ANY_RUN : character === '_' ? ANY_ONE : character);
    escaped = !escaped && character === escapeWith;
  }
  return parts;
}

/** SQL's LIKE. It goes back only to the last `%`, where a regular expression could take exponential time. */
export function likeMatcher(pattern: string, escapeWith?: string): (text: string) => boolean {
  const parts = partsOf(pattern, escapeWith);
  return (text) => {
    const characters = [...text];
    let [part, at] = [0, 0];
    let retry: { part: number; at: number } | undefined;
    while (at < characters.length) {
      if (parts[part] === ANY_RUN) retry = { part: ++part, at };
      else if (parts[part] === ANY_ONE || parts[part] === characters[at]) [part, at] = [part + 1, at + 1];
      else if (retry) [part, at] = [retry.part, ++retry.at];
      else return false;
    }
    return parts.slice(part).every((rest) => rest === ANY_RUN);
  };
}
