// Go reads a quoted text or a [ ] or { } whose later lines are not indented, and many suites hold one.
// YAML forbids it, but gives that indentation no meaning, so adding it changes no value.
import { CST, Lexer } from 'yaml';

const MARKERS: string[] = [CST.DOCUMENT, CST.FLOW_END, CST.SCALAR];
const QUOTED_OR_BRACKET = /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\p{L}\d])'[^']*(?:''[^']*)*'|[[\]{}]/gsu;

/** The end of the quoted text or the collection that starts here, if it has one. */
function endOf(text: string, start: number): number | undefined {
  let depth = 0;
  for (const { 0: found, index } of text.slice(start).matchAll(QUOTED_OR_BRACKET)) {
    if (depth === 0 && index > 0) return undefined;
    if (found === '[' || found === '{') depth++;
    if (found === ']' || found === '}') depth--;
    if (depth === 0) return start + index + found.length;
  }
  return undefined;
}

function firstOfSeveralLines(text: string): { start: number; end: number } | undefined {
  let start = 0;
  let end: number | undefined = 0;
  for (const token of new Lexer().lex(text)) {
    if (start >= end && /^["'[{]/.test(token)) {
      end = endOf(text, start);
      if (end === undefined) return undefined;
      if (text.slice(start, end).includes('\n')) return { start, end };
    }
    if (!MARKERS.includes(token)) start += token.length;
  }
  return undefined;
}

export function withContinuationsIndented(text: string): string {
  let done = '';
  let rest = text;
  for (let span = firstOfSeveralLines(rest); span; span = firstOfSeveralLines(rest)) {
    const { start, end } = span;
    const [margin = ''] = /^[ -]*/.exec(rest.slice(rest.lastIndexOf('\n', start) + 1)) ?? [];
    const indented = rest.slice(start, end).replaceAll('\n', `\n${' '.repeat(margin.length + 1)}`);
    done += rest.slice(0, start) + indented;
    rest = rest.slice(end);
  }
  return done + rest;
}
