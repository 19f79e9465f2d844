import { z } from 'zod';
import { compileMatcher, MATCHER_NAMES, type Matcher } from './matcher.js';

export const matcherName = z.enum(MATCHER_NAMES).describe('How to compare.');

/** Notes the `SyntaxError` that `compile` throws as an issue of the key. */
export function checkSyntax(context: z.RefinementCtx, key: string, compile: () => unknown): void {
  try {
    compile();
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
    context.addIssue({ code: 'custom', path: [key], message: error.message });
  }
}

export const namedMatcher = z
  .strictObject({ matcher: matcherName, value: z.string().default('').describe('What to compare with.') })
  .superRefine((declared, context) => checkSyntax(context, 'value', () => compileMatcher(declared)));

export const equalTo = (value: string): Matcher => ({ matcher: 'ShouldEqual', value });

export const matcher = z
  .union([z.string(), namedMatcher])
  .transform((given): Matcher => (typeof given === 'string' ? equalTo(given) : given))
  .describe('The exact text, or { matcher, value }.');
