// What the names in a suite stand for, and the search for unknown ones before anything runs.
import { suggest } from '../../base/suggest.js';
import { type Problem, ProblemsError } from '../../manifest/problems.js';
import type { Node, Position } from '../../manifest/tree.js';
import { operatorIn, wordsOf } from '../assertions/syntax.js';
import type { AssertionType, StepType } from '../plugin.js';
import type { TemplatedFile } from './file.js';
import { at, entriesOf, itemsOf, refuse, writtenText } from './nodes.js';
import type { Suite } from './suite.js';

function named<T>(what: string, name: string, position: Position, ...tables: ReadonlyMap<string, T>[]): T {
  const found = tables.find((table) => table.has(name))?.get(name);
  const known = () => tables.flatMap((table) => [...table.keys()]);
  return found ?? refuse(position, `Unknown ${what} "${name}". ${suggest(name, known())}`);
}

export const stepNamed = ({ registry, executors }: Suite, name: string, position: Position) =>
  named<StepType | TemplatedFile>('step type', name, position, executors, registry.steps);

export const sensorNamed = ({ registry }: Suite, name: string, position: Position) =>
  named('sensor type', name, position, registry.sensors);

export function assertionNamed({ registry, executors }: Suite, name: string, position: Position) {
  const own = new Map([...executors].filter(([executor]) => executor.startsWith('Should')));
  return named<AssertionType | TemplatedFile>(
    'assertion',
    name.replace(/^Must/, 'Should'),
    position,
    registry.assertions,
    own,
  );
}

const isFixed = (text: string) => !text.includes('{{');

class Inspector {
  readonly problems: Problem[] = [];
  private readonly seen = new Set<unknown>();

  constructor(private readonly suite: Suite) {}

  case(node: Node): void {
    this.conditions(node);
    for (const sensor of itemsOf(at(node, 'sensors'))) this.part(sensor, sensorNamed);
    for (const step of itemsOf(at(node, 'steps'))) this.part(step, stepNamed);
  }

  private part(node: Node, find: (suite: Suite, name: string, position: Position) => object): void {
    const type = at(node, 'type');
    this.noting(() => {
      entriesOf(node);
      if (type && isFixed(writtenText(type))) this.enter(find(this.suite, writtenText(type), type.position));
    });
    this.conditions(node);
  }

  private enter(found: object): void {
    if (!('head' in found) || this.seen.has(found)) return;
    this.seen.add(found);
    this.case(found.head as Node);
  }

  private conditions(node: Node): void {
    for (const key of ['assertions', 'skip', 'retry_if']) {
      for (const item of itemsOf(at(node, key))) this.assertion(item);
    }
  }

  private assertion(node: Node): void {
    this.noting(() => {
      if (node.type !== 'scalar') return operatorIn(node).operands.forEach(this.assertion, this);
      const name = wordsOf(writtenText(node))[1]?.text;
      if (name && isFixed(name)) this.enter(assertionNamed(this.suite, name, node.position));
    });
  }

  private noting(look: () => void): void {
    try {
      look();
    } catch (error) {
      if (!(error instanceof ProblemsError)) throw error;
      this.problems.push(...error.problems);
    }
  }
}

/** Also in steps that would be skipped, and in the executors that the suite uses. */
export function unknownNamesIn(suite: Suite): Problem[] {
  const inspector = new Inspector(suite);
  for (const node of suite.cases) inspector.case(node);
  return inspector.problems;
}
