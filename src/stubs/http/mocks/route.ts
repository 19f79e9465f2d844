// A route such as /people/{id}, /files/{name}.json or /assets/{path...}.
import { segmentsOf } from '../server/request.js';

/** One more literal than names: the text before, between and after the parameters. */
export interface Segment {
  literals: string[];
  names: string[];
}

export interface Route {
  segments: Segment[];
  /** The name of a closing `{name...}`. */
  rest?: string;
}

const PARAMETER = /\{([^{}]*)\}/;
const REST = /^\{([^{}]+)\.\.\.\}$/;

function parseSegment(text: string): Segment {
  const parts = text.split(PARAMETER);
  const literals = parts.filter((_, index) => index % 2 === 0);
  const names = parts.filter((_, index) => index % 2 === 1);
  if (literals.some((literal) => /[{}]/.test(literal)) || names.includes('')) {
    throw new SyntaxError('A parameter is a name in braces, such as {id}.');
  }
  if (literals.slice(1, -1).includes('')) throw new SyntaxError('Put some text between two parameters.');
  if (names.some((name) => name.endsWith('...'))) {
    throw new SyntaxError('{name...} takes the rest of the path. Make it the whole last segment.');
  }
  return { literals, names };
}

/** Throws a `SyntaxError`. */
export function parseRoute(text: string): Route {
  if (!text.startsWith('/')) throw new SyntaxError('A route starts with "/".');
  if (text.includes('?')) throw new SyntaxError('A route has no query. Match that with "query_params".');
  const written = segmentsOf(text);
  const rest = REST.exec(written.at(-1) ?? '')?.[1];
  const segments = (rest === undefined ? written : written.slice(0, -1)).map(parseSegment);
  const route = { segments, rest };
  const doubled = namesOf(route).find((name, index, names) => names.indexOf(name) < index);
  if (doubled !== undefined) throw new SyntaxError(`{${doubled}} stands twice. Rename one.`);
  return route;
}

export function namesOf({ segments, rest }: Route): string[] {
  return [...segments.flatMap(({ names }) => names), ...(rest === undefined ? [] : [rest])];
}

/** Each parameter takes as little as it can and at least a character, so there is no backtracking. */
function takeValues({ literals, names }: Segment, text: string, values: string[]): boolean {
  const first = literals[0] ?? '';
  if (names.length === 0) return text === first;
  const last = literals[names.length] ?? '';
  if (!text.startsWith(first) || !text.endsWith(last)) return false;
  let start = first.length;
  for (let index = 1; index <= names.length; index++) {
    const literal = literals[index] ?? '';
    const end = index === names.length ? text.length - last.length : text.indexOf(literal, start + 1);
    if (end <= start) return false;
    values.push(text.slice(start, end));
    start = end + literal.length;
  }
  return true;
}

/** The parameters' values in the order of `namesOf`, still percent-encoded, if the path fits. */
export function matchRoute({ segments, rest }: Route, path: readonly string[]): string[] | undefined {
  if (rest === undefined ? path.length !== segments.length : path.length <= segments.length) return undefined;
  const values: string[] = [];
  if (!segments.every((segment, index) => takeValues(segment, path[index] ?? '', values))) return undefined;
  if (rest !== undefined) values.push(path.slice(segments.length).join('/'));
  return values;
}
