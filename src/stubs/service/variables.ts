// Which variables a program's text uses, and whether it will have them.
import { suggest } from '../../base/suggest.js';
import { variableName } from '../../manifest/names.js';
import type { Source } from '../../manifest/source.js';
import type { LoadContext } from '../../manifest/syntax.js';
import { referencesIn } from '../references.js';

const KEYS_WITH_REFERENCES = ['command', 'args', 'entrypoint', 'env', 'ready', 'waitOn'];
const SHELL_VARIABLE = /\$\{?(STUB_\w+)/g;

function textsAt(source: Source): Source[] {
  if (source.type === 'scalar') return [source];
  return [...source.items, ...source.keys.map((key) => source.at(key))].flatMap(textsAt);
}

export function textsOf(program: Source): Source[] {
  return program.type === 'map'
    ? KEYS_WITH_REFERENCES.flatMap((key) => textsAt(program.at(key)))
    : textsAt(program);
}

/** Of `mq` and `mq-east`, STUB_MQ_EAST_USER is the second's. */
export function stubOf(variable: string, stubs: string[]): string | undefined {
  const fitting = stubs.filter((stub) => variable.startsWith(variableName(stub, '')));
  return fitting.sort((a, b) => b.length - a.length)[0];
}

export function stubsMentioned(program: Source, stubs: string[]): { to: string; source: Source }[] {
  const inShell = (text = '') => Array.from(text.matchAll(SHELL_VARIABLE), ([, name = '']) => name);
  const command = program.at('command');
  const uses = [
    ...textsOf(program).map((source) => ({ source, names: referencesIn(source.written ?? '') })),
    { source: command, names: inShell(command.written) },
  ];
  return uses.flatMap(({ source, names }) =>
    names.flatMap((name) => stubOf(name, stubs) ?? []).map((to) => ({ to, source })),
  );
}

/** `own` are the variables that it has beside those of the stubs that it depends on. */
export function checkReferences(
  texts: Source[],
  own: string[],
  { dependsOn, fieldsOf }: Pick<LoadContext, 'dependsOn' | 'fieldsOf'>,
): void {
  const uses = texts.flatMap((source) =>
    referencesIn(source.written ?? '').map((name) => ({ source, name })),
  );
  if (uses.length === 0) return;
  const fields = new Map(dependsOn.map((stub) => [stub, fieldsOf(stub)]));
  const variablesOf = (stub: string) => fields.get(stub)?.map((field) => variableName(stub, field));
  const known = [...dependsOn.flatMap((stub) => variablesOf(stub) ?? []), ...own];
  for (const { source, name } of uses.filter(({ name }) => !known.includes(name))) {
    const owner = stubOf(name, dependsOn);
    const theirs = owner === undefined ? [] : variablesOf(owner);
    // That stub has a problem of its own.
    if (!theirs) continue;
    const fix = theirs.length > 0 ? `"${owner}" has ${theirs.join(', ')}.` : suggest(name, known);
    source.problem(`There is no variable ${name}. ${fix}`);
  }
}
