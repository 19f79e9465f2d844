/** Where a value was written: a place in a file, or the flag or variable that gave it. */
export interface Position {
  /** What to call it in a message. */
  origin: string;
  /** The folder that paths in this value are relative to. */
  folder: string;
  line?: number;
  column?: number;
}

interface Placed {
  position: Position;
  /** Where the key stands, for a value in a map. */
  keyPosition?: Position;
}

export interface ScalarNode extends Placed {
  type: 'scalar';
  value: string | number | boolean | null;
  /** The text of an unquoted number or boolean, which `value` may not keep: `0.00`, `007`. */
  written?: string;
}

export interface MapNode extends Placed {
  type: 'map';
  entries: Map<string, Node>;
}

export interface ListNode extends Placed {
  type: 'list';
  items: Node[];
}

/** A parsed document in which every value remembers where it came from. Never changed in place. */
export type Node = ScalarNode | MapNode | ListNode;

export type Path = readonly (string | number)[];

export function childOf(node: Node | undefined, key: string | number): Node | undefined {
  if (node?.type === 'map') return node.entries.get(String(key));
  return node?.type === 'list' ? node.items[Number(key)] : undefined;
}

export function plainValue(node: Node): unknown {
  if (node.type === 'scalar') return node.value;
  if (node.type === 'list') return node.items.map(plainValue);
  return Object.fromEntries([...node.entries].map(([key, child]) => [key, plainValue(child)]));
}

const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?$/;

/** Compact JSON, with numbers as they were written. */
export function jsonText(node: Node): string {
  if (node.type === 'list') return `[${node.items.map(jsonText).join(',')}]`;
  if (node.type === 'map') {
    const members = [...node.entries].map(([key, child]) => `${JSON.stringify(key)}:${jsonText(child)}`);
    return `{${members.join(',')}}`;
  }
  return node.written !== undefined && JSON_NUMBER.test(node.written)
    ? node.written
    : JSON.stringify(node.value);
}

/** Maps merge key by key; anything else in `over` replaces what is in `base`. */
export function merged(base: Node | undefined, over: Node): Node {
  if (base?.type !== 'map' || over.type !== 'map') return over;
  const entries = new Map(base.entries);
  for (const [key, child] of over.entries) entries.set(key, merged(entries.get(key), child));
  return { ...over, entries };
}

/** A copy with `value` at `path`, and maps made on the way where there are none. */
export function withValue(node: Node | undefined, path: Path, value: Node): Node {
  const [key, ...rest] = path;
  if (key === undefined) return value;
  const child = withValue(childOf(node, key), rest, value);
  const index = Number(key);
  if (node?.type === 'list' && Number.isInteger(index) && index >= 0 && index <= node.items.length) {
    return { ...node, items: node.items.toSpliced(index, 1, child) };
  }
  const map: MapNode =
    node?.type === 'map' ? node : { type: 'map', entries: new Map(), position: value.position };
  return { ...map, entries: new Map(map.entries).set(String(key), child) };
}

/** A copy without whatever is at `path`. */
export function withoutValue(node: Node, path: Path): Node {
  const [key = '', ...rest] = path;
  const child = childOf(node, key);
  if (!child) return node;
  if (rest.length > 0) return withValue(node, [key], withoutValue(child, rest));
  if (node.type === 'list') return { ...node, items: node.items.toSpliced(Number(key), 1) };
  return node.type === 'map'
    ? { ...node, entries: new Map([...node.entries].filter(([name]) => name !== String(key))) }
    : node;
}
