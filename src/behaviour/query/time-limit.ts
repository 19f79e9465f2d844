import { createContext, Script } from 'node:vm';
import { once } from './packages.js';
import { UnreadableBodyError } from './remember.js';

const MAX_QUERY_MS = 1000;

const watched = once(() => ({ script: new Script('query()'), context: createContext() }));

/**
 * The XPath and JSONPath libraries cannot be told to stop, but whatever a script calls ends with its time-out.
 * That takes a thread for each call, so a query that is linear in the body goes without.
 * Throws an `UnreadableBodyError`.
 */
export function withinTimeLimit<T>(expression: string, query: () => T): T {
  const { script, context } = watched();
  context.query = query;
  try {
    return script.runInContext(context, { timeout: MAX_QUERY_MS, displayErrors: false });
  } catch (error) {
    // It is made in the script's context, and so is no instance of our `Error`.
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new UnreadableBodyError(`more than ${expression} can search in its limit of one second`);
  } finally {
    context.query = undefined;
  }
}
