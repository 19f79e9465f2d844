// What the command line changes in a manifest. It is written into the tree, and checked with the rest.
import { z } from 'zod';
import { UsageError } from '../base/errors.js';
import { parseDocument } from './document.js';
import { checkStubNames } from './names.js';
import type { OutlinedStub } from './outline.js';
import type { KindSyntax } from './syntax.js';
import { childOf, type Node, type Path, withValue } from './tree.js';
import { splitAssignment } from './variables.js';

/** A flag that stands for a key: `{ flag: '--kb-size', key: 'kbSize', value: '64' }`. */
export interface KeyFlag {
  flag: string;
  key: string;
  value: string;
}

export function flagValue(flag: string, value: string): Node {
  return { type: 'scalar', value, position: { origin: flag, folder: process.cwd() } };
}

/** Reads `a.b[0].c=value`. The value is text, unless it is written as a YAML list or map. */
export function parseSetting(setting: string, flag: string, form: string): { path: Path; value: Node } {
  const [key, text] = splitAssignment(setting, flag, form);
  const path = key.split(/[.[\]]+/).filter(Boolean);
  const value = flagValue(flag, text);
  return { path, value: /^(\[|\{(?!\{))/.test(text) ? parseDocument(text, value.position) : value };
}

export function withSettings(tree: Node, settings: readonly string[]): Node {
  const stubs = childOf(tree, 'stubs');
  const names = stubs?.type === 'map' ? [...stubs.entries.keys()] : [];
  return settings.reduce((result, setting) => {
    const { path, value } = parseSetting(setting, '--set', 'STUB.KEY=VALUE');
    if (path.length < 2) throw new UsageError(`--set takes STUB.KEY=VALUE, not "${setting}".`);
    checkStubNames([String(path[0])], names);
    return withValue(result, ['stubs', ...path], value);
  }, tree);
}

/** A flag goes to every chosen stub that has its key and takes its value: `--engine minio` passes a queue manager by. */
export function withKeyFlags(
  tree: Node,
  flags: readonly KeyFlag[],
  chosen: OutlinedStub<KindSyntax>[],
): Node {
  let result = tree;
  for (const { flag, key, value } of flags) {
    const having = chosen.filter(({ kind }) => key in kind.keys);
    if (having.length === 0) {
      const names = chosen.map(({ name }) => name).join(', ');
      throw new UsageError(
        `${flag} fits none of these stubs: ${names}. Name a stub that has "${key}", or drop the flag.`,
      );
    }
    const taking = having.filter(({ kind }) => z.safeParse(kind.keys[key] ?? z.never(), value).success);
    // If none takes it, one of them says why.
    for (const { name } of taking.length > 0 ? taking : having.slice(0, 1)) {
      result = withValue(result, ['stubs', name, key], flagValue(flag, value));
    }
  }
  return result;
}
