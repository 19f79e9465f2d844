import { orUnreadable, UnreadableBodyError } from '../query/remember.js';
import { compileMatcher, describeMatcher, excerpt, isNegative, type Matcher } from './matcher.js';
import { compileSelection, describePart, type Part } from './selection.js';

/** With no matcher, the part only has to be there. */
export type Condition = Part & Partial<Matcher>;

/** Smocker's two forms, as its admin API shows them, and our list, which Smocker would refuse. */
export type BodyMatcher = Matcher | Record<string, Matcher> | Condition[];

type BodyCheck<Result> = (body: string, contentType?: string) => Result;

const isMatcher = (declared: BodyMatcher): declared is Matcher =>
  'matcher' in declared && typeof declared.matcher === 'string';

function conditionsOf(declared: BodyMatcher): Condition[] {
  if (Array.isArray(declared)) return declared;
  if (isMatcher(declared)) return [declared];
  return Object.entries(declared).map(([selector, matcher]) => ({ selector, ...matcher }));
}

/** Of several texts one must match, and for a `ShouldNot` all. As in Smocker, what is missing reads as empty. */
function compileVerdict({ matcher, value = '' }: Condition): (texts: string[]) => boolean {
  if (matcher === undefined) return (texts) => texts.length > 0;
  const test = compileMatcher({ matcher, value });
  const negative = isNegative({ matcher, value });
  return (texts) => {
    if (texts.length === 0) return test('');
    return negative ? texts.every(test) : texts.some(test);
  };
}

function compileCondition(condition: Condition) {
  const select = compileSelection(condition);
  const accepts = compileVerdict(condition);
  const find = (body: string, contentType?: string) => orUnreadable(() => select(body, contentType));
  const holds = (found: ReturnType<typeof find>) => !(found instanceof UnreadableBodyError) && accepts(found);
  return { condition, find, holds };
}

export function compileBodyMatcher(declared: BodyMatcher): BodyCheck<boolean> {
  if (isMatcher(declared)) return compileMatcher(declared);
  const conditions = conditionsOf(declared).map(compileCondition);
  return (body, contentType) => conditions.every(({ find, holds }) => holds(find(body, contentType)));
}

function describeFound(found: string[] | UnreadableBodyError): string {
  if (found instanceof UnreadableBodyError) return `the body is ${found.message}`;
  return found.length === 0 ? 'it is missing' : `it is ${found.slice(0, 3).map(excerpt).join(', ')}`;
}

/** For near misses: a line for each condition that fails, such as `body a.b ShouldEqual "1", but it is "2"`. */
export function compileBodyDifferences(declared: BodyMatcher): BodyCheck<string[]> {
  const conditions = conditionsOf(declared).map(compileCondition);
  return (body, contentType) =>
    conditions.flatMap(({ condition, find, holds }) => {
      const found = find(body, contentType);
      if (holds(found)) return [];
      const { matcher, value = '' } = condition;
      const wanted = matcher === undefined ? 'should be there' : describeMatcher({ matcher, value });
      return [`${describePart(condition)} ${wanted}, but ${describeFound(found)}`];
    });
}
