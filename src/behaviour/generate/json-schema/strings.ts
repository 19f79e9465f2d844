import { DEFAULT_CHARACTERS, DEFAULT_TEXT_LENGTH, type Span, type Text } from '../plan.js';
import { type Draft, type Drafter, sizesOf } from './draft.js';
import { fitted, isWithin } from './fit.js';
import { readPattern } from './pattern.js';
import { valuesOf } from './schema.js';

const DATE = '20[0-2]\\d-(0[1-9]|1[0-2])-(0[1-9]|1\\d|2[0-8])';
const TIME = '([01]\\d|2[0-3]):[0-5]\\d:[0-5]\\dZ';
const WORD = '[a-z]+';
const HOST = `${WORD}\\.example\\.com`;
const URI = `https://example\\.com/${WORD}`;
const HEX = '[0-9a-f]';

/** Addresses are from the names and ranges that are set aside for examples, so nothing real is ever called. */
const FORMATS = new Map(
  Object.entries({
    date: DATE,
    time: TIME,
    'iso-time': TIME,
    'date-time': `${DATE}T${TIME}`,
    'iso-date-time': `${DATE}T${TIME}`,
    duration: 'P[1-9]DT[1-9]H',
    email: `${WORD}@example\\.com`,
    'idn-email': `${WORD}@example\\.com`,
    hostname: HOST,
    'idn-hostname': HOST,
    ipv4: '(192\\.0\\.2|198\\.51\\.100|203\\.0\\.113)\\.(1\\d\\d|[1-9]\\d?)',
    ipv6: `2001:db8(:[1-9a-f]${HEX}{3}){6}`,
    uri: URI,
    url: URI,
    iri: URI,
    'uri-reference': `/${WORD}`,
    'iri-reference': `/${WORD}`,
    'uri-template': `${URI}/\\{id\\}`,
    uuid: `${HEX}{8}-${HEX}{4}-4${HEX}{3}-[89ab]${HEX}{3}-${HEX}{12}`,
    'json-pointer': `/${WORD}`,
    'json-pointer-uri-fragment': `#/${WORD}`,
    'relative-json-pointer': `[0-9]/${WORD}`,
    regex: WORD,
    byte: '([A-Za-z0-9]{4})+',
  }),
);

/** Beyond this a host name has labels that are too long. */
const LONGEST_SURE_FORMAT = 50;

const filler = (min: number, max: number): Text => ({ repeat: { characters: DEFAULT_CHARACTERS }, min, max });

const draftOf = (text: Text, exact: boolean): Draft => ({ shape: { type: 'text', text }, exact });

function plain({ min, max }: Span): Draft[] {
  const usual = Math.min(max, Math.max(min, DEFAULT_TEXT_LENGTH));
  return [filler(usual, usual), filler(min, Math.min(max, min + 2 * DEFAULT_TEXT_LENGTH))].map((text) =>
    draftOf(text, true),
  );
}

function fromPattern(pattern: string, lengths: Span, alone: boolean): Draft[] {
  const { text, exact } = readPattern(pattern);
  const endless = filler(0, Number.POSITIVE_INFINITY);
  // A pattern that is not anchored leaves room to reach `minLength`.
  return [text, { sequence: [text, endless] }, { sequence: [endless, text] }].map((whole, index) => {
    const fit = fitted(whole, lengths);
    return draftOf(fit, alone && exact && index === 0 && isWithin(fit, lengths));
  });
}

export const draftStrings: Drafter = (task) => {
  const lengths = sizesOf(task, 'minLength', 'maxLength');
  const formats = valuesOf(task.parts, 'format').flatMap((name) => FORMATS.get(name) ?? []);
  const patterns = [...new Set([...formats, ...valuesOf(task.parts, 'pattern')])];
  if (patterns.length === 0) return plain(lengths);
  const alone = patterns.length === 1 && (formats.length === 0 || lengths.min <= LONGEST_SURE_FORMAT);
  const guesses = plain(lengths).map((draft) => ({ ...draft, exact: false }));
  return [...patterns.flatMap((pattern) => fromPattern(pattern, lengths, alone)), ...guesses];
};
