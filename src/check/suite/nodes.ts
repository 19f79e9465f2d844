import { messageOf } from '../../base/errors.js';
import { parseDocument } from '../../manifest/document.js';
import { ProblemsError } from '../../manifest/problems.js';
import { childOf, jsonText, type Node, type Position, type ScalarNode } from '../../manifest/tree.js';
import { jsonIn } from '../json.js';

export type Warn = (position: Position, message: string) => void;

export function refuse(position: Position, message: string): never {
  throw new ProblemsError([{ position, path: [], message }]);
}

/** Gives an error that has no place in a file this one. */
export function blaming<T>(position: Position, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof ProblemsError) throw error;
    refuse(position, messageOf(error));
  }
}

export const isEmpty = (node: Node) => node.type === 'scalar' && node.value === null;

/** A key's value, if it has one. */
export function at(node: Node | undefined, key: string): Node | undefined {
  const child = childOf(node, key);
  return child && !isEmpty(child) ? child : undefined;
}

/** The items of a list, where a single value is a list of one. */
export function itemsOf(node: Node | undefined): Node[] {
  if (!node || isEmpty(node)) return [];
  return node.type === 'list' ? node.items : [node];
}

export function entriesOf(node: Node | undefined): [string, Node][] {
  if (!node || isEmpty(node)) return [];
  return node.type === 'map' ? [...node.entries] : refuse(node.position, 'Expected a map here.');
}

/** A scalar as it was written, and anything else as JSON. */
export function writtenText(node: Node): string {
  return node.type === 'scalar' ? (node.written ?? String(node.value ?? '')) : jsonText(node);
}

/** A number keeps its digits, and one that JSON cannot hold, such as `007`, is text. */
export function dataOf(node: Node): unknown {
  if (node.type === 'list') return node.items.map(dataOf);
  if (node.type === 'map') return mapOf(node);
  if (typeof node.value !== 'number') return node.value;
  return jsonIn(writtenText(node)) ?? node.written;
}

export function mapOf(node: Node | undefined): Record<string, unknown> {
  return Object.fromEntries(entriesOf(node).map(([key, child]) => [key, dataOf(child)]));
}

interface Changes {
  scalar?(node: ScalarNode): Node;
  key?(key: string, position: Position): string;
  position?(position: Position): Position;
}

export function mapTree(node: Node, changes: Changes): Node {
  const moved = (position: Position) => changes.position?.(position) ?? position;
  const place = { position: moved(node.position), keyPosition: node.keyPosition && moved(node.keyPosition) };
  if (node.type === 'scalar') return { ...(changes.scalar?.(node) ?? node), ...place };
  if (node.type === 'list')
    return { ...node, ...place, items: node.items.map((item) => mapTree(item, changes)) };
  const entries = [...node.entries].map(([key, child]): [string, Node] => [
    changes.key?.(key, child.position) ?? key,
    mapTree(child, changes),
  ]);
  return { ...node, ...place, entries: new Map(entries) };
}

/** What a scalar's text is as JSON, in the scalar's place. The scalar itself if it is no JSON. */
export function expandJson(node: ScalarNode): Node {
  if (typeof node.value !== 'string' || jsonIn(node.value) === undefined) return node;
  const expanded = mapTree(parseDocument(node.value, node.position), { position: () => node.position });
  return { ...expanded, keyPosition: node.keyPosition };
}
