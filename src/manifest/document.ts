import { dirname, isAbsolute, relative, resolve } from 'node:path';
import * as yaml from 'yaml';
import { readText, UnreadableError, withUnixLineEnds } from '../base/text.js';
import { ProblemsError } from './problems.js';
import type { MapNode, Node, Position, ScalarNode } from './tree.js';

/** Counted with aliases expanded, which is what stops an alias bomb. */
export const MAX_VALUES = 500_000;
export const MAX_DEPTH = 100;

const EXPLANATIONS: Partial<Record<yaml.ErrorCode, string>> = {
  TAB_AS_INDENT: 'YAML does not allow tabs for indentation. Indent with spaces.',
  MULTIPLE_DOCS: 'The file holds more than one YAML document. Remove the "---" between them.',
  BLOCK_AS_IMPLICIT_KEY: 'A map cannot start here. Check the indentation, or quote a value that holds ": ".',
  RESOURCE_EXHAUSTION: `Values are nested deeper than the limit of ${MAX_DEPTH}.`,
};

interface Built {
  node: Node;
  values: number;
}

class TreeBuilder {
  private readonly anchors = new Map<string, Built>();
  private values = 0;

  constructor(private readonly positionAt: (offset: number) => Position) {}

  build(parsed: yaml.ParsedNode | null, fallback: Position, depth: number): Node {
    const position = parsed ? this.positionAt(parsed.range[0]) : fallback;
    if (depth > MAX_DEPTH) refuse(position, `Values are nested deeper than the limit of ${MAX_DEPTH}.`);
    if (yaml.isAlias(parsed)) return this.expand(parsed.source, position);
    const valuesBefore = this.values;
    this.count(1, position);
    const node = this.convert(parsed, position, depth);
    if (parsed?.anchor) this.anchors.set(parsed.anchor, { node, values: this.values - valuesBefore });
    return node;
  }

  private convert(
    parsed: Exclude<yaml.ParsedNode, yaml.Alias> | null,
    position: Position,
    depth: number,
  ): Node {
    if (yaml.isMap(parsed)) return this.buildMap(parsed, position, depth);
    if (!yaml.isSeq(parsed)) return scalarOf(parsed, position);
    return {
      type: 'list',
      position,
      items: parsed.items.map((item) => this.build(item, position, depth + 1)),
    };
  }

  private expand(anchor: string, position: Position): Node {
    const built = this.anchors.get(anchor);
    if (!built)
      refuse(position, `No anchor "&${anchor}" ends before this alias. Define it first, or quote the value.`);
    this.count(built.values, position);
    return built.node;
  }

  private count(values: number, position: Position): void {
    this.values += values;
    if (this.values <= MAX_VALUES) return;
    const limit = MAX_VALUES.toLocaleString('en-US');
    refuse(
      position,
      `With its aliases expanded the file passes the limit of ${limit} values. Split or shorten it.`,
    );
  }

  private buildMap(parsed: yaml.YAMLMap.Parsed, position: Position, depth: number): MapNode {
    const own = new Map<string, Node>();
    const inherited: MapNode[] = [];
    for (const pair of parsed.items) {
      const key = this.build(pair.key, position, depth + 1);
      if (key.type !== 'scalar')
        refuse(key.position, 'A key must be text. Quote a value that starts with "{{".');
      const name = key.written ?? String(key.value ?? '');
      const value = this.build(pair.value, key.position, depth + 1);
      if (name === '<<' && yaml.isScalar(pair.key) && pair.key.type === 'PLAIN')
        inherited.push(...mapsIn(value));
      else if (own.has(name)) refuse(key.position, `The key "${name}" stands twice in this map. Remove one.`);
      else own.set(name, { ...value, keyPosition: key.position });
    }
    // Of several merged maps the first wins, and the map's own keys win over all.
    const entries = new Map([...inherited.toReversed().flatMap((map) => [...map.entries]), ...own]);
    return { type: 'map', position, entries };
  }
}

function refuse(position: Position, message: string): never {
  throw new ProblemsError([{ position, path: [], message }]);
}

function mapsIn(value: Node): MapNode[] {
  return (value.type === 'list' ? value.items : [value]).map((item) =>
    item.type === 'map'
      ? item
      : refuse(item.position, '"<<" merges a map or a list of maps, such as "<<: *base".'),
  );
}

function scalarOf(parsed: yaml.Scalar.Parsed | null, position: Position): ScalarNode {
  const value = parsed?.value ?? null;
  if (typeof value === 'number' || typeof value === 'boolean') {
    return { type: 'scalar', position, value, written: parsed?.source };
  }
  return { type: 'scalar', position, value: value === null ? null : (parsed?.source ?? '') };
}

/** Parses YAML, and so JSON, with aliases and merge keys resolved. Throws a `ProblemsError`. */
export function parseDocument(text: string, file: Position): Node {
  const lineCounter = new yaml.LineCounter();
  const positionAt = (offset: number): Position => {
    const { line, col } = lineCounter.linePos(offset);
    return { ...file, line: Math.max(1, line), column: Math.max(1, col) };
  };
  // The library's own check for doubled keys is quadratic.
  const options = { lineCounter, prettyErrors: false, uniqueKeys: false };
  const document = yaml.parseDocument(withUnixLineEnds(text), options);
  // Errors after the first are mostly its echoes.
  const [error] = document.errors;
  if (error)
    refuse(positionAt(error.pos[0]), EXPLANATIONS[error.code] ?? `This is not valid YAML: ${error.message}.`);
  return new TreeBuilder(positionAt).build(document.contents, positionAt(0), 0);
}

/** A file as messages name it: relative to the working folder when it lies inside. */
export function filePosition(path: string): Position {
  const absolute = resolve(path);
  const short = relative(process.cwd(), absolute);
  const origin = short === '' || short.startsWith('..') || isAbsolute(short) ? absolute : short;
  return { origin, folder: dirname(absolute) };
}

/** Throws an `UnreadableError` or a `ProblemsError`. */
export async function readDocument(path: string): Promise<Node> {
  return parseDocument(await readText(path), filePosition(path));
}

/** For a file that no other file names: if it is unreadable, that is a problem of its own. */
export async function blamingFile<T>(path: string, read: (path: string) => Promise<T>): Promise<T> {
  try {
    return await read(path);
  } catch (error) {
    if (!(error instanceof UnreadableError)) throw error;
    refuse({ ...filePosition(path), line: error.line }, `Cannot read this file. ${error.message}`);
  }
}
