import { z } from 'zod';
import { wholeNumber } from '../../base/values.js';
import { memberAt } from '../query/json.js';
import type { BodyMatcher, Condition } from './body.js';
import { compileMatcher } from './matcher.js';
import { checkSyntax, equalTo, matcher, matcherName, namedMatcher } from './matcher-schema.js';
import { compileSelection } from './selection.js';

const PARTS = ['selector', 'jsonPath', 'xpath', 'offset'] as const;

function misuseOf(given: Condition): string | undefined {
  const parts = PARTS.filter((key) => given[key] !== undefined);
  if (parts.length > 1) return `Give only one of "${parts.join('" and "')}". Each needs an item of its own.`;
  if (given.namespaces && given.xpath === undefined) return '"namespaces" goes with "xpath". Add that.';
  if (given.length !== undefined && given.offset === undefined)
    return '"length" goes with "offset". Add that.';
  if (parts.length > 0 || given.matcher) return undefined;
  return `Say what to look at (${PARTS.join(', ')}), or give a "matcher" for the whole body.`;
}

const condition = z
  .strictObject({
    selector: z.string().min(1).optional().describe('A field of JSON or of a form, such as a.b[0].'),
    jsonPath: z.string().min(1).optional().describe('A JSONPath (RFC 9535).'),
    xpath: z.string().min(1).optional().describe('An XPath 1.0 expression.'),
    namespaces: z.record(z.string(), z.string()).optional().describe("The XPath's prefixes, and their URIs."),
    offset: wholeNumber(0).optional().describe('Where a fixed field starts, in characters from 0.'),
    length: wholeNumber(1).optional().describe('How long the fixed field is. To the end, by default.'),
    matcher: matcherName.optional(),
    value: z.string().optional().describe('What to compare with. Without it, the part only has to be there.'),
  })
  .transform((given, context): Condition => {
    const { matcher: name = given.value === undefined ? undefined : 'ShouldEqual', value = '' } = given;
    const declared = name === undefined ? given : { ...given, matcher: name, value };
    const message = misuseOf(declared);
    if (message) context.addIssue({ code: 'custom', message });
    else checkSyntax(context, given.xpath ? 'xpath' : 'jsonPath', () => compileSelection(declared));
    if (name) checkSyntax(context, 'value', () => compileMatcher({ matcher: name, value }));
    return declared;
  });

// Smocker would read a misspelt matcher as two selectors, "matcher" and "value", which never match.
const selectors = z
  .record(z.string(), matcher)
  .refine((given) => !/^Should[A-Z]/.test(given.matcher?.value ?? ''), {
    message: 'Expected only "matcher" and "value" here.',
    abort: true,
  });

/** A condition without the list around it would pass for selectors, too. */
function refusingBareCondition(given: unknown, context: z.RefinementCtx): unknown {
  const compares = (memberAt(given, ['value']) ?? memberAt(given, ['matcher'])) !== undefined;
  for (const [key, start] of Object.entries({ xpath: '/', jsonPath: '$' })) {
    if (!compares || !String(memberAt(given, [key])).startsWith(start)) continue;
    context.addIssue({
      code: 'custom',
      path: [key],
      message: `This goes in a list. Write body: [{ ${key}: ... }].`,
    });
  }
  return given;
}

export const bodyMatcher = z
  .preprocess(refusingBareCondition, z.union([z.string(), namedMatcher, selectors, z.array(condition)]))
  .transform((given): BodyMatcher => (typeof given === 'string' ? equalTo(given) : given))
  .describe('One matcher, a map from selectors to matchers, or a list of conditions that must all hold.');
