// What steps and sensors have in common.
import type { z } from 'zod';
import { compileRegex } from '../../behaviour/query/regex.js';
import type { Dict } from '../../behaviour/template/values.js';
import type { Declared } from '../../manifest/syntax.js';
import type { Node } from '../../manifest/tree.js';
import { firstUnmet } from '../assertions/judge.js';
import { plainData, textOf } from '../json.js';
import type { Result } from '../plugin.js';
import type { Failure, StepResult } from '../results.js';
import { renderAt, renderTree } from '../suite/file.js';
import { readKeys } from '../suite/keys.js';
import { at, blaming, entriesOf, itemsOf, refuse, writtenText } from '../suite/nodes.js';
import { extraction } from '../suite/schema.js';
import { failuresFrom, noteSecrets, type Scope } from './scope.js';

const only = (node: Node, keeps: (key: string) => boolean): Node => ({
  type: 'map',
  position: node.position,
  entries: new Map(entriesOf(node).filter(([key]) => keeps(key))),
});

/** The keys that the runner reads. */
export function settingsOf<Keys extends z.ZodRawShape>(node: Node, keys: Keys, scope: Scope): Declared<Keys> {
  const own = only(node, (key) => Object.hasOwn(keys, key));
  return readKeys(renderTree(own, scope.variables, scope.suite.warn), keys, scope.suite.warn);
}

/** The type's own keys, rendered. `common` are the runner's, which a type may take as well. */
export function ownKeysOf(node: Node, known: string[], common: string[], { variables, suite }: Scope): Node {
  const own = only(node, (key) => known.includes(key) || !common.includes(key));
  return renderTree(own, variables, suite.warn);
}

export function inputOf(node: Node, keys: z.ZodRawShape, common: string[], scope: Scope): Dict {
  return readKeys(ownKeysOf(node, Object.keys(keys), common, scope), keys, scope.suite.warn, common);
}

/** With every name that its type declares, so that an absent value is told from a misspelt name. */
export function completed(result: Result | undefined, names: string[] = []): Dict {
  const declared = Object.fromEntries(names.map((name) => [name, undefined]));
  return { ...declared, err: '', ...(plainData(result) as Dict) };
}

/** As in Venom, a declared variable wins here over one of the same name that the case extracted. */
export async function reasonToSkip(node: Node, scope: Scope): Promise<string | undefined> {
  const variables = scope.outer.over(scope.variables);
  const unmet = await firstUnmet(itemsOf(at(node, 'skip')), { ...scope, variables });
  return unmet && `It runs only if ${unmet}`;
}

export function infoOf(node: Node, { variables, suite }: Scope): string[] {
  return itemsOf(at(node, 'info')).map((item) =>
    renderAt(writtenText(item), item.position, variables, suite.warn),
  );
}

function extracted(rule: Node, { variables, suite }: Scope): unknown {
  const rendered = renderTree(rule, variables, suite.warn);
  const { from, regex, default: fallback } = readKeys(rendered, extraction, suite.warn);
  const value = variables.get(from);
  if (value === undefined)
    return (
      fallback ??
      refuse(rule.position, `There is no "${from}" to extract. Check the name, or give a "default".`)
    );
  if (regex === undefined) return value ?? fallback ?? null;
  const match = blaming(rule.position, () => compileRegex(regex)).matcher(textOf(value));
  return (match.find() ? match.group(match.groupCount()) : undefined) ?? fallback ?? '';
}

/** Keeps what `vars` names. */
export function extract(node: Node, scope: Scope): Failure[] {
  const failures: Failure[] = [];
  for (const [name, rule] of entriesOf(at(node, 'vars'))) {
    try {
      const rendered = renderAt(name, rule.position, scope.variables, scope.suite.warn);
      scope.keep({ [rendered]: extracted(rule, scope) });
    } catch (error) {
      failures.push(...failuresFrom(error, rule.position));
    }
  }
  noteSecrets(scope);
  return failures;
}

export function stepResult(name: string, startedMs: number, parts: Partial<StepResult>): StepResult {
  const { failures = [] } = parts;
  const status = failures.length > 0 ? 'FAIL' : 'PASS';
  return {
    name,
    status,
    durationMs: Math.round(performance.now() - startedMs),
    retries: 0,
    failures,
    info: [],
    ...parts,
  };
}
