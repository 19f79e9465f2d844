import type { FilterFunction, JSONValue } from 'json-p3';
import { memberAt, sharedJson, sharedPlainJson } from './json.js';
import { jsonP3, once } from './packages.js';
import { compileRegex } from './regex.js';
import { rememberRecent, UnreadableBodyError } from './remember.js';
import { withinTimeLimit } from './time-limit.js';

const MAX_DESCENT = 100;

export interface JsonPath {
  /** Whether it can name one value at most. */
  singular: boolean;
  /** Throws an `UnreadableBodyError`. */
  select(json: string): unknown[];
}

function regexFilter(method: 'test' | 'testExact'): FilterFunction {
  const { ValueType, LogicalType } = jsonP3().FunctionExpressionType;
  return {
    argTypes: [ValueType, ValueType],
    returnType: LogicalType,
    call(text, pattern) {
      if (typeof text !== 'string' || typeof pattern !== 'string') return false;
      try {
        return compileRegex(pattern)[method](text);
      } catch (error) {
        // RFC 9535 has a bad pattern match nothing.
        if (error instanceof SyntaxError) return false;
        throw error;
      }
    },
  };
}

const environment = once(() => {
  const made = new (jsonP3().JSONPathEnvironment)({ maxRecursionDepth: MAX_DESCENT });
  // The library's own two use JavaScript's regular expressions, which can run away.
  made.functionRegister.set('match', regexFilter('testExact'));
  made.functionRegister.set('search', regexFilter('test'));
  return made;
});

function parse(expression: string) {
  try {
    return environment().compile(expression);
  } catch (error) {
    if (!(error instanceof jsonP3().JSONPathError)) throw error;
    throw new SyntaxError(`This is not a valid JSONPath, such as $.items[0].id: ${error.message}.`);
  }
}

/** The work multiplies where a filter starts again from `$`, or where descents and unions follow each other. */
function isLinear(expression: string): boolean {
  return !expression.includes('$', 1) && expression.split(/\.\.|,/).length <= 2;
}

/** RFC 9535. Throws a `SyntaxError`. */
export const compileJsonPath = rememberRecent((expression): JsonPath => {
  const query = parse(expression);
  const linear = isLinear(expression);
  return {
    singular: query.singularQuery(),
    select(json) {
      try {
        // Filters compare plain numbers; the values found are then taken as they were written.
        const root = sharedPlainJson(json) as JSONValue;
        const search = () => [...query.lazyQuery(root)];
        const nodes = linear ? search() : withinTimeLimit(expression, search);
        return nodes.map(({ value, location }) =>
          typeof value === 'string' ? value : memberAt(sharedJson(json), location),
        );
      } catch (error) {
        if (!(error instanceof jsonP3().JSONPathRecursionLimitError)) throw error;
        throw new UnreadableBodyError(`JSON that is nested more than ${MAX_DESCENT} deep`);
      }
    },
  };
});
