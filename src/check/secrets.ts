import { abridged } from '../base/values.js';
import { mapLeaves, textOf } from './json.js';

const MASK = '__hidden__';
const LONGEST_TEXT = 16 * 1024;

/** These hold our own words, which a short secret must not spoil. */
const NEVER_SECRET = new Set(['status', 'kind', 'startedAt']);

const inJson = (text: string) => JSON.stringify(text).slice(1, -1);

/** With no regular expression: one that is too large fails with an error that spells the secrets out. */
function hiding(secrets: string[], text: string): string {
  let between = [text];
  for (const secret of secrets)
    if (text.includes(secret)) between = between.flatMap((part) => part.split(secret));
  return between.join(MASK);
}

export class Secrets {
  private readonly spellings = new Set<string>();

  /** Every text in `value`, also as it looks in JSON, in a URL, in Base64 and in a complaint. */
  add(value: unknown): void {
    mapLeaves(value, (leaf) => {
      const text = textOf(leaf).trim();
      if (text === '') return;
      const inForm = new URLSearchParams({ '': text }).toString().slice(1);
      const encoded = [
        inForm,
        encodeURIComponent(Buffer.from(text).toString()),
        Buffer.from(text).toString('base64'),
      ];
      for (const spelling of [text, inJson(text), inJson(inJson(text)), inJson(abridged(text)), ...encoded])
        this.spellings.add(spelling);
    });
  }

  /** A copy that is fit to show. Long texts are cut only now, since a secret that was cut could not be found. */
  mask<T>(results: T): T {
    const longestFirst = [MASK, ...this.spellings].sort((a, b) => b.length - a.length);
    return mapLeaves(results, (leaf, key = '') => {
      if (typeof leaf !== 'string' || NEVER_SECRET.has(key)) return leaf;
      const text = hiding(longestFirst, leaf);
      return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT - 3)}...` : text;
    }) as T;
  }
}
