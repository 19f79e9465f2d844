import type { RE2JS } from 're2js';
import { re2 } from './packages.js';
import { rememberRecent } from './remember.js';

const MAX_REGEX_LENGTH = 10_000;

/** Go's syntax, matched in time linear in the text. Throws a `SyntaxError`. */
export const compileRegex = rememberRecent((pattern): RE2JS => {
  if (pattern.length > MAX_REGEX_LENGTH) {
    throw new SyntaxError('A regular expression can have 10,000 characters at most. Shorten it.');
  }
  const { RE2JS, RE2JSSyntaxException } = re2();
  try {
    return RE2JS.compile(pattern);
  } catch (error) {
    if (!(error instanceof RE2JSSyntaxException)) throw error;
    const hint = /\(\?<?[=!]|\\[1-9]/.test(pattern) ? " Go's syntax has no lookaround or backreference." : '';
    throw new SyntaxError(`This is not a valid regular expression: ${error.getDescription()}.${hint}`);
  }
});
