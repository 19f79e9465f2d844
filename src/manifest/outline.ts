// The stubs' names, kinds and links, checked apart from their other keys so that no problem hides another.
import { suggest } from '../base/suggest.js';
import { port } from '../base/values.js';
import { NAME, NAME_RULE } from './names.js';
import type { Source } from './source.js';
import type { KindSyntax } from './syntax.js';

export interface OutlinedStub<Kind extends KindSyntax> {
  name: string;
  kind: Kind;
  dependsOn: string[];
}

interface Link {
  to: string;
  source: Source;
}

function kindOf<Kind extends KindSyntax>(stub: Source, kinds: readonly Kind[]): Kind | undefined {
  if (stub.type !== 'map') return stub.problem('Expected a map with a "kind" key.');
  const typed = stub.at('kind').written;
  const names = kinds.map(({ name }) => name);
  const miscased = stub.keys.find((key) => key !== 'kind' && key.toLowerCase() === 'kind');
  if (miscased) return stub.at(miscased).keyProblem('Unknown key. Did you mean "kind"?');
  if (typed === undefined) return stub.at('kind').problem(`Missing. Choose from: ${names.join(', ')}.`);
  const kind = kinds.find(({ name }) => name === typed.toLowerCase());
  return kind ?? stub.at('kind').problem(`Unknown kind "${typed}". ${suggest(typed, names)}`);
}

function checkNames(stubs: Source): void {
  const byVariable = new Map<string, string>();
  for (const name of stubs.keys) {
    const variable = name.toUpperCase().replaceAll('-', '_');
    const twin = byVariable.get(variable);
    if (!NAME.test(name)) stubs.at(name).keyProblem(`This cannot name a stub. ${NAME_RULE}`);
    if (twin)
      stubs.at(name).keyProblem(`"${twin}" has the variables STUB_${variable}_* too. Rename one of them.`);
    byVariable.set(variable, name);
  }
}

function checkPorts(stubs: Source, kinds: ReadonlyMap<string, KindSyntax>): void {
  const holders = new Map<number, string>();
  for (const [name, kind] of kinds) {
    for (const key of kind.portKeys ?? []) {
      const place = stubs.at(name, key);
      const { data: number } = port.safeParse(place.value);
      if (typeof number !== 'number') continue;
      const holder = holders.get(number);
      if (holder) place.problem(`Port ${number} is also ${holder}. Choose another, or auto.`);
      else holders.set(number, `stubs.${name}.${key}`);
    }
  }
}

function linksOf(name: string, stubs: Source, kinds: ReadonlyMap<string, KindSyntax>): Link[] {
  const places: { source: Source; wanted?: string }[] = [
    ...Object.entries(kinds.get(name)?.references ?? {}).map(([key, wanted]) => ({
      source: stubs.at(name, ...key.split('.')),
      wanted,
    })),
    ...stubs.at(name, 'dependsOn').listed.map((source) => ({ source })),
  ];
  const named = places.flatMap(({ source, wanted }) => {
    const to = source.written;
    if (to === undefined) return [];
    const found = kinds.get(to)?.name;
    const fitting = stubs.keys.filter(
      (other) => other !== name && (!wanted || kinds.get(other)?.name === wanted),
    );
    const fix = fitting.length > 0 ? suggest(to, fitting) : `Add one${wanted ? ` of kind ${wanted}` : ''}.`;
    if (!stubs.keys.includes(to)) source.problem(`There is no stub named "${to}". ${fix}`);
    else if (wanted && found && found !== wanted)
      source.problem(`"${to}" is of kind ${found}, not ${wanted}. ${fix}`);
    else if (found) return [{ to, source }];
    return [];
  });
  const mentioned = kinds.get(name)?.mentions?.(stubs.at(name), stubs.keys) ?? [];
  return [...named, ...mentioned.filter(({ to }) => to !== name && kinds.has(to))];
}

/** `names` and all that they depend on. */
export function withDependencies(
  names: Iterable<string>,
  dependenciesOf: (name: string) => string[],
): Set<string> {
  const reached = new Set(names);
  for (const name of reached) for (const other of dependenciesOf(name)) reached.add(other);
  return reached;
}

function inDependencyOrder(links: ReadonlyMap<string, Link[]>): string[] {
  const ordered = new Set<string>();
  const visit = (name: string, trail: string[]) => {
    if (ordered.has(name)) return;
    for (const { to, source } of links.get(name) ?? []) {
      if (!trail.includes(to)) visit(to, [...trail, to]);
      else {
        const cycle = [...trail.slice(trail.indexOf(to)), to].join(' -> ');
        source.problem(`These stubs wait for each other: ${cycle}. Remove one of the links.`);
      }
    }
    ordered.add(name);
  };
  for (const name of links.keys()) visit(name, [name]);
  return [...ordered];
}

/** The stubs whose kind is known, each after those that it depends on. */
export function outline<Kind extends KindSyntax>(
  stubs: Source,
  known: readonly Kind[],
): OutlinedStub<Kind>[] {
  const kinds = new Map<string, Kind>();
  for (const name of stubs.keys) {
    const kind = kindOf(stubs.at(name), known);
    if (kind) kinds.set(name, kind);
  }
  checkNames(stubs);
  checkPorts(stubs, kinds);
  const links = new Map([...kinds.keys()].map((name) => [name, linksOf(name, stubs, kinds)]));
  const dependenciesOf = (name: string) => [...new Set(links.get(name)?.map(({ to }) => to))];
  for (const [name, kind] of kinds) {
    if (!kind.dependsOnAll) continue;
    const others = [...kinds].filter(
      ([other, { dependsOnAll }]) => !dependsOnAll && !withDependencies([other], dependenciesOf).has(name),
    );
    links.get(name)?.push(...others.map(([to]) => ({ to, source: stubs.at(name) })));
  }
  return inDependencyOrder(links).flatMap((name) => {
    const kind = kinds.get(name);
    return kind ? [{ name, kind, dependsOn: dependenciesOf(name) }] : [];
  });
}
