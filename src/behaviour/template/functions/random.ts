import { type Random, randomInteger, randomUuid } from '../../random.js';
import { checkCount } from '../limits.js';
import { asInt, asList, asText, type Functions } from './callable.js';

const DIGITS = '0123456789';
const LETTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz';
const PRINTABLE = String.fromCharCode(...Array.from({ length: 95 }, (_, index) => 32 + index));

export function randomFunctions(random: Random): Functions {
  const below = (count: number) => randomInteger(random, 0, count - 1);
  function draws(count: unknown, among: number): number[] {
    checkCount(asInt(count));
    return Array.from({ length: asInt(count) }, () => below(among));
  }
  const textOf = (alphabet: string) => (count: unknown) =>
    draws(count, alphabet.length).reduce((text, index) => text + alphabet[index], '');
  return {
    uuidv4: () => randomUuid(random),
    randAlpha: textOf(LETTERS),
    randAlphaNum: textOf(LETTERS + DIGITS),
    randNumeric: textOf(DIGITS),
    randAscii: textOf(PRINTABLE),
    randBytes: (count) => Buffer.from(draws(count, 256)).toString('base64'),
    randInt(min, max) {
      if (asInt(max) <= asInt(min)) throw new Error('The second number must be above the first.');
      return asInt(min) + below(asInt(max) - asInt(min));
    },
    randItem: (items) => asList(items)[below(asList(items).length)],
    shuffle: (text) =>
      Array.from(asText(text), (character) => ({ character, rank: random() }))
        .sort((a, b) => a.rank - b.rank)
        .map(({ character }) => character)
        .join(''),
  };
}
