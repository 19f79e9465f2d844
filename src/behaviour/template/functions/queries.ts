import type { Matcher } from 're2js';
import { compileJsonPath } from '../../query/json-path.js';
import { compileRegex } from '../../query/regex.js';
import { rememberRecent, UnreadableBodyError } from '../../query/remember.js';
import { compileXPath } from '../../query/xpath.js';
import { checkCount, checkLength } from '../limits.js';
import { asInt, asText, type Functions, prepared } from './callable.js';
import { copyOfJson, toRawJson } from './json.js';

const xpathOf = rememberRecent((expression) => compileXPath(expression));

function reading<T>(query: () => T): T {
  try {
    return query();
  } catch (error) {
    throw error instanceof UnreadableBodyError ? new Error(`The text is ${error.message}.`) : error;
  }
}

function jsonPath(expression: unknown, json: unknown): unknown {
  const { select, singular } = compileJsonPath(asText(expression));
  // The parsed body is shared, and a template may change what it is given.
  const found = reading(() => select(typeof json === 'string' ? json : toRawJson(json))).map(copyOfJson);
  return singular ? found[0] : found;
}

/** As in Go, an empty match right after another does not count. A negative `most` is no limit. */
function* matchesOf(pattern: unknown, text: string, most = -1): Generator<Matcher> {
  const matcher = compileRegex(asText(pattern)).matcher(text);
  for (let count = 0, lastEnd = -1; count !== most && matcher.find(); lastEnd = matcher.end()) {
    if (matcher.end() === lastEnd) continue;
    checkCount(++count);
    yield matcher;
  }
}

function replaceAll(pattern: unknown, text: string, replacement: (match: Matcher) => string): string {
  let replaced = '';
  let end = 0;
  for (const match of matchesOf(pattern, text)) {
    replaced += text.slice(end, match.start()) + replacement(match);
    end = match.end();
    checkLength(replaced.length);
  }
  return replaced + text.slice(end);
}

function regexReplaceAll(pattern: unknown, text: unknown, replacement: unknown): string {
  const names = new Map(Object.entries(compileRegex(asText(pattern)).namedGroups()));
  return replaceAll(pattern, asText(text), (match) =>
    asText(replacement).replace(/\$(?:\$|(\w+)|\{(\w+)\})/g, (_, bare?: string, braced?: string) => {
      const name = bare ?? braced;
      if (name === undefined) return '$';
      const group = names.get(name) ?? Number(name);
      return (group <= match.groupCount() && match.group(group)) || '';
    }),
  );
}

function regexSplit(pattern: unknown, value: unknown, count: unknown): string[] {
  const [text, most] = [asText(value), asInt(count)];
  const parts: string[] = [];
  let [start, lastMatchStart] = [0, -1];
  for (const match of matchesOf(pattern, text)) {
    if (parts.length === most - 1) break;
    if (match.end() > 0) parts.push(text.slice(start, match.start()));
    [start, lastMatchStart] = [match.end(), match.start()];
  }
  if (lastMatchStart !== text.length) parts.push(text.slice(start));
  return most === 0 ? [] : parts;
}

const findAll = (pattern: unknown, text: unknown, most: unknown) =>
  Array.from(matchesOf(pattern, asText(text), asInt(most)), (match) => match.group());

export const queries: Functions = {
  xpath: prepared(xpathOf, (expression, xml) =>
    reading(() => xpathOf(asText(expression)).first(asText(xml))),
  ),
  xpathAll: prepared(xpathOf, (expression, xml) =>
    reading(() => xpathOf(asText(expression)).all(asText(xml))),
  ),
  jsonPath: prepared(compileJsonPath, jsonPath),
  regexMatch: prepared(compileRegex, (pattern, text) => compileRegex(asText(pattern)).test(asText(text))),
  regexFind: prepared(compileRegex, (pattern, text) => findAll(pattern, text, 1)[0] ?? ''),
  regexFindAll: prepared(compileRegex, findAll),
  regexReplaceAll: prepared(compileRegex, regexReplaceAll),
  regexReplaceAllLiteral: prepared(compileRegex, (pattern, text, replacement) =>
    replaceAll(pattern, asText(text), () => asText(replacement)),
  ),
  regexSplit: prepared(compileRegex, regexSplit),
  regexQuoteMeta: (text) => asText(text).replace(/[\\.+*?()|[\]{}^$]/g, '\\$&'),
};
