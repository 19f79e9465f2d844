// Venom reads a step's keys loosely. This bends what a suite wrote towards a schema before the schema judges it.
import { z } from 'zod';
import { nearest } from '../../base/suggest.js';
import { ProblemsError } from '../../manifest/problems.js';
import { Source } from '../../manifest/source.js';
import type { Declared } from '../../manifest/syntax.js';
import { jsonText, type MapNode, type Node } from '../../manifest/tree.js';
import { expandJson, isEmpty, type Warn } from './nodes.js';

type Schema = z.core.$ZodType;
type Definition = z.core.$ZodTypes['_zod']['def'];

const folded = (key: string) => key.toLowerCase().replaceAll('_', '');

/** What a value may be, with wrappers such as `optional` taken off. */
function choicesOf(schema: Schema): Definition[] {
  const definition = schema._zod.def as Definition;
  if ('innerType' in definition) return choicesOf(definition.innerType);
  if (definition.type === 'union') return definition.options.flatMap(choicesOf);
  if (definition.type === 'lazy') return choicesOf(definition.getter());
  if (definition.type !== 'pipe') return [definition];
  return choicesOf(definition.in._zod.def.type === 'transform' ? definition.out : definition.in);
}

/** Venom ignores a key that it does not know, and suites in use have some. */
export function warnOfKey(key: string, value: Node, known: string[], warn: Warn): void {
  const meant = nearest(key, known);
  const hint = meant ? ` Did you mean "${meant}"?` : '';
  warn(value.keyPosition ?? value.position, `The key "${key}" is unknown, and is ignored.${hint}`);
}

/** Go cannot tell empty text from a key that is left out, so an executor's unset input means the default. */
function isLeftOut(value: Node, schema: Schema): boolean {
  if (value.type !== 'scalar' || value.value !== '') return isEmpty(value);
  return schema._zod.optin !== undefined && !choicesOf(schema).some(({ type }) => type === 'unknown');
}

function fitMap(node: MapNode, choices: Definition[], warn: Warn, besides: string[]): Node {
  const objects = choices.filter((choice) => choice.type === 'object');
  const shape = new Map(objects.flatMap((object) => Object.entries(object.shape)));
  const open = objects.find(({ catchall }) => catchall && catchall._zod.def.type !== 'never')?.catchall;
  const others = choices.find((choice) => choice.type === 'record')?.valueType ?? open;
  if (objects.length === 0 && !others) return node;
  const entries = new Map<string, Node>();
  for (const [written, value] of node.entries) {
    const meant = shape.has(written)
      ? written
      : [...shape.keys()].find((key) => folded(key) === folded(written));
    const schema = meant === undefined ? others : shape.get(meant);
    if (!schema && !besides.includes(written)) warnOfKey(written, value, [...shape.keys(), ...besides], warn);
    if (schema && !(meant && isLeftOut(value, schema)))
      entries.set(meant ?? written, fit(value, schema, warn));
  }
  return { ...node, entries };
}

function fit(written: Node, schema: Schema, warn: Warn, besides: string[] = []): Node {
  const choices = choicesOf(schema);
  const takes = (...types: string[]) => choices.some(({ type }) => types.includes(type));
  const takesText = takes('string', 'enum', 'literal', 'unknown', 'any');
  const node = written.type === 'scalar' && !takesText ? expandJson(written) : written;
  if (node.type === 'scalar') return node;
  if (choices.every(({ type }) => type === 'string'))
    return { type: 'scalar', position: node.position, value: jsonText(node) };
  if (node.type === 'map') return fitMap(node, choices, warn, besides);
  const item = choices.find((choice) => choice.type === 'array')?.element;
  return item ? { ...node, items: node.items.map((each) => fit(each, item, warn)) } : node;
}

/** `besides` are keys of the same map that someone else reads. Throws a `ProblemsError`. */
export function readKeys<Keys extends z.ZodRawShape>(
  node: Node,
  keys: Keys,
  warn: Warn,
  besides: string[] = [],
): Declared<Keys> {
  const schema = z.object<z.ZodRawShape>(keys);
  const source = Source.of(fit(node, schema, warn, besides));
  const values = source.parse(schema);
  if (!values) throw new ProblemsError(source.findings.problems);
  return values as Declared<Keys>;
}
