// Keys that hold names.
import { suggest } from '../../base/suggest.js';
import { withDependencies } from '../../manifest/outline.js';
import type { Source } from '../../manifest/source.js';
import { name } from '../schema.js';

/** The entries of a map whose keys are names. */
export function namedEntries(source: Source): [string, Source][] {
  if (source.orNothing().type !== undefined && source.type !== 'map')
    source.problem('Expected a map, by name.');
  return source.keys.map((key) => {
    const issue = name.safeParse(key).error?.issues[0];
    if (issue) source.at(key).keyProblem(issue.message);
    return [key, source.at(key)];
  });
}

export function unknownName(what: string, typed: string, known: readonly string[]): string {
  return `There is no ${what} named "${typed}". ${suggest(typed, known)}`;
}

export function knownName(source: Source, what: string, known: readonly string[]): string | undefined {
  const typed = source.written;
  return typed === undefined || known.includes(typed)
    ? typed
    : source.problem(unknownName(what, typed, known));
}

export function withTheirDependencies(
  names: string[],
  stubs: { name: string; dependsOn: string[] }[],
): string[] {
  return [...withDependencies(names, (wanted) => stubs.find(({ name }) => name === wanted)?.dependsOn ?? [])];
}
