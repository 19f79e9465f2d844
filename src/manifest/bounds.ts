import { CST, Lexer } from 'yaml';

/** All three are counted with aliases expanded, which is what stops an alias bomb. */
export const MAX_VALUES = 500_000;
export const MAX_CHARACTERS = 64 * 1024 ** 2;
export const MAX_DEPTH = 100;

export const EXCESS = {
  values: 'With its aliases expanded the file passes the limit of 500,000 values. Split or shorten it.',
  characters: 'With its aliases expanded the file passes the limit of 64 MiB of text. Split or shorten it.',
  depth: `Values are nested deeper than the limit of ${MAX_DEPTH}.`,
};

/** A shorter text is parsed in a moment, whatever it holds. */
const WORTH_SKIMMING = 50_000;

const MARKERS: string[] = [CST.DOCUMENT, CST.FLOW_END, CST.SCALAR];
const STARTS_VALUE = /^(alias|flow-(map|seq)-start|((single|double)-quoted-)?scalar)$/;

/** Where a text is certain to pass a limit. Parsing it to find that out could take a minute and gigabytes. */
export function earlyExcess(text: string): { offset: number; message: string } | undefined {
  if (text.length < WORTH_SKIMMING) return undefined;
  const seen = { offset: 0, values: 0, items: 0, depth: 0 };
  let inScalar = false;
  for (const token of new Lexer().lex(text)) {
    const type: string = inScalar ? '' : (CST.tokenType(token) ?? '');
    if (STARTS_VALUE.test(type)) seen.values++;
    if (type === 'seq-item-ind') seen.items++;
    if (type === 'flow-map-start' || type === 'flow-seq-start') seen.depth++;
    if (type === 'flow-map-end' || type === 'flow-seq-end') seen.depth--;
    if (seen.depth > MAX_DEPTH + 1) return { offset: seen.offset, message: EXCESS.depth };
    if (Math.max(seen.values, seen.items) > MAX_VALUES)
      return { offset: seen.offset, message: EXCESS.values };
    if (inScalar || !MARKERS.includes(token)) seen.offset += token.length;
    inScalar = type === 'scalar';
  }
  return undefined;
}
