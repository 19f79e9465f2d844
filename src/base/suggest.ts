import { distance } from 'fastest-levenshtein';

const MOST_LISTED = 24;

const folded = (word: string) => word.toLowerCase().replace(/[-_]/g, '');

/** The known word that `typed` most likely misspells. */
export function nearest(typed: string, known: readonly string[]): string | undefined {
  const allowed = Math.max(2, Math.floor(typed.length / 3));
  const [best] = known
    .map((word) => ({ word, edits: distance(folded(typed), folded(word)) }))
    .filter(({ word, edits }) => edits <= allowed && edits < word.length)
    .sort((a, b) => a.edits - b.edits);
  return best?.word;
}

/** The sentence that follows "unknown ...": the likely word, or else the choices. */
export function suggest(typed: string, known: readonly string[]): string {
  const word = nearest(typed, known);
  if (word !== undefined) return `Did you mean "${word}"?`;
  if (known.length === 0) return 'There are none.';
  const more = known.length > MOST_LISTED ? ', ...' : '.';
  return `Choose from: ${known.slice(0, MOST_LISTED).join(', ')}${more}`;
}
