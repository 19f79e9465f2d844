import { basename, dirname, extname, join, resolve } from 'node:path';
import { filePosition } from '../../manifest/document.js';
import type { Node } from '../../manifest/tree.js';
import type { Registry } from '../registry.js';
import type { Remark } from '../results.js';
import { Variables } from '../variables/variables.js';
import { loadData } from './data.js';
import { type Executors, loadExecutors } from './executors.js';
import { renderAt, templatedFile } from './file.js';
import { warnOfKey } from './keys.js';
import { at, blaming, entriesOf, itemsOf, mapOf, type Warn, writtenText } from './nodes.js';
import { CASE_KEYS, SUITE_KEYS } from './schema.js';

export interface Suite {
  name: string;
  /** As messages name it. */
  file: string;
  folder: string;
  variables: Variables;
  /** Those of them that win over a case's own. */
  given: Variables;
  /** The names of the variables to mask. */
  secrets: string[];
  cases: Node[];
  executors: Executors;
  registry: Registry;
  warnings: Remark[];
  warn: Warn;
}

export interface Surroundings {
  /** They win over the suite's own. */
  given: Variables;
  secrets: string[];
  libDirs: string[];
  registry: Registry;
}

function warningInto(warnings: Remark[]): Warn {
  return ({ origin: file, line }, message) => {
    const said = warnings.some(
      (other) => other.file === file && other.line === line && other.message === message,
    );
    if (!said) warnings.push({ file, line, message });
  };
}

function builtIns(path: string, name: string) {
  return {
    'venom.testsuite': name,
    'venom.testsuite.name': name,
    'venom.testsuite.filename': basename(path),
    'venom.testsuite.filepath': path,
    'venom.testsuite.shortName': basename(path, extname(path)),
    'venom.testsuite.workdir': dirname(path),
  };
}

function warnOfKeys(node: Node, known: string[], warn: Warn): void {
  for (const [key, value] of entriesOf(node)) {
    // Such a key is there to hold an anchor.
    if (!known.includes(key) && !/^(x-|\.)/.test(key)) warnOfKey(key, value, known, warn);
  }
}

/** Throws a `ProblemsError`. */
export async function loadSuite(text: string, path: string, around: Surroundings): Promise<Suite> {
  const { head, whole } = templatedFile(text, path);
  const { origin: file, folder } = filePosition(path);
  const warnings: Remark[] = [];
  const warn = warningInto(warnings);
  const title = at(head, 'name');
  const declared = at(head, 'vars');
  const written = title ? writtenText(title) : basename(path);
  const declaring = (outer: Variables) =>
    blaming((declared ?? head).position, () => outer.declare(mapOf(declared), around.given));
  const own = new Variables().with(builtIns(path, written));
  const variables = declaring(own.with(await loadData(at(head, 'data'), declaring(own))));
  const tree = whole(variables);
  const cases = itemsOf(at(tree, 'testcases'));
  if (cases.length === 0) warn({ origin: file, folder }, 'It has no "testcases", so nothing in it runs.');
  else warnOfKeys(tree, SUITE_KEYS, warn);
  for (const node of cases) warnOfKeys(node, CASE_KEYS, warn);
  for (const plugin of itemsOf(at(tree, 'plugins')))
    await around.registry.load(writtenText(plugin), plugin.position);
  const totalSteps = cases.flatMap((node) => itemsOf(at(node, 'steps'))).length;
  return {
    name: renderAt(written, head.position, variables, warn),
    file,
    folder,
    variables: variables.with({ 'venom.testsuite.totalSteps': totalSteps }),
    given: around.given,
    secrets: [...around.secrets, ...itemsOf(at(tree, 'secrets')).map(writtenText)],
    cases,
    executors: await loadExecutors([...around.libDirs, join(folder, 'lib'), resolve('lib')]),
    registry: around.registry,
    warnings,
    warn,
  };
}
