import { existsSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../base/errors.js';
import { readText, withUnixLineEnds } from '../base/text.js';
import { blamingFile } from './document.js';

export type Variables = ReadonlyMap<string, string>;

/** Splits `NAME=value` at its first `=`. */
export function splitAssignment(assignment: string, flag: string, form: string): [string, string] {
  const equals = assignment.indexOf('=');
  if (equals < 1) throw new UsageError(`${flag} takes ${form}, not "${assignment}".`);
  return [assignment.slice(0, equals).trim(), assignment.slice(equals + 1)];
}

async function readDotenv(path: string): Promise<Record<string, string>> {
  // A folder named .env is a Python virtual environment.
  if (!existsSync(path) || statSync(path).isDirectory()) return {};
  const { parse } = (await import('dotenv')).default;
  const text = withUnixLineEnds(await blamingFile(path, readText));
  // The library takes a POSIX shell's "export", and would pass over these lines from Windows in silence.
  return parse(text.replace(/^[ \t]*(?:set[ \t]+|\$env:)(?=\w+[ \t]*=)/gim, ''));
}

/** `-e NAME=value` beats the process's environment, which beats the `.env` in `folder`. */
export async function gatherVariables(
  folder: string,
  assignments: readonly string[] = [],
): Promise<Variables> {
  const inherited = Object.entries(process.env).map(([name, value = '']) => [name, value] as const);
  return new Map([
    ...Object.entries(await readDotenv(join(folder, '.env'))),
    ...inherited,
    ...assignments.map((assignment) => splitAssignment(assignment, '-e', 'NAME=value')),
  ]);
}
