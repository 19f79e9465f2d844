import { dirname, isAbsolute, relative, resolve } from 'node:path';
import stripJsonComments from 'strip-json-comments';
import * as yaml from 'yaml';
import { readText, UnreadableError, withUnixLineEnds } from '../base/text.js';
import { EXCESS, earlyExcess, MAX_CHARACTERS, MAX_DEPTH, MAX_VALUES } from './bounds.js';
import { ProblemsError } from './problems.js';
import { explainSyntax, slipIn } from './slips.js';
import type { MapNode, Node, Position, ScalarNode } from './tree.js';

interface Size {
  values: number;
  characters: number;
}

interface Anchored extends Size {
  node: Node;
  /** How many levels lie below it. */
  height: number;
}

class TreeBuilder {
  private readonly anchors = new Map<string, Anchored>();
  private values = 0;
  private characters = 0;
  /** Within the value that is being built. */
  private deepest = 0;

  constructor(
    private readonly positionAt: (offset: number) => Position,
    private readonly typed: boolean,
  ) {}

  build(parsed: yaml.ParsedNode | null, fallback: Position, depth: number): Node {
    const position = parsed ? this.positionAt(parsed.range[0]) : fallback;
    if (yaml.isAlias(parsed)) return this.expand(parsed.source, position, depth);
    const before = { values: this.values, characters: this.characters, deepest: this.deepest };
    this.deepest = depth;
    this.count({ values: 1, characters: yaml.isScalar(parsed) ? parsed.source.length : 0 }, depth, position);
    const slip = this.typed && yaml.isScalar(parsed) && parsed.type === 'PLAIN' && slipIn(parsed.source);
    if (slip) refuse(position, slip);
    const node = this.convert(parsed, position, depth);
    if (parsed?.anchor) {
      const size = { values: this.values - before.values, characters: this.characters - before.characters };
      this.anchors.set(parsed.anchor, { node, ...size, height: this.deepest - depth });
    }
    this.deepest = Math.max(this.deepest, before.deepest);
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

  private expand(anchor: string, position: Position, depth: number): Node {
    const built = this.anchors.get(anchor);
    if (!built)
      refuse(position, `No anchor "&${anchor}" ends before this alias. Define it first, or quote the value.`);
    this.count(built, depth + built.height, position);
    return built.node;
  }

  private count({ values, characters }: Size, depth: number, position: Position): void {
    this.values += values;
    this.characters += characters;
    this.deepest = Math.max(this.deepest, depth);
    if (depth > MAX_DEPTH) refuse(position, EXCESS.depth);
    if (this.values > MAX_VALUES) refuse(position, EXCESS.values);
    if (this.characters > MAX_CHARACTERS) refuse(position, EXCESS.characters);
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

function refuseEarly(text: string, file: Position): void {
  const excess = earlyExcess(text);
  if (!excess) return;
  const lines = text.slice(0, excess.offset).split('\n');
  refuse({ ...file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 }, excess.message);
}

/**
 * Parses YAML, and so JSON, with aliases and merge keys resolved. Throws a `ProblemsError`.
 * With `typed` it also refuses what is valid, and yet a person's slip.
 */
export function parseDocument(written: string, file: Position, { typed = false } = {}): Node {
  const text = withUnixLineEnds(written);
  refuseEarly(text, file);
  const lineCounter = new yaml.LineCounter();
  const positionAt = (offset: number): Position => {
    const { line, col } = lineCounter.linePos(offset);
    return { ...file, line: Math.max(1, line), column: Math.max(1, col) };
  };
  // The library's own check for doubled keys is quadratic.
  const options = { lineCounter, prettyErrors: false, uniqueKeys: false };
  const document = yaml.parseDocument(text, options);
  // Errors after the first are mostly its echoes.
  const [error] = document.errors;
  if (error) refuse(positionAt(error.pos[0]), explainSyntax(error, text));
  return new TreeBuilder(positionAt, typed).build(document.contents, positionAt(0), 0);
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
  const text = withUnixLineEnds(await readText(path));
  // YAML would read a comment in JSON as a part of the next key. Spaces in its place keep every position.
  const bare = /\.jsonc?$/i.test(path) && /^\s*[[{/]/.test(text) ? stripJsonComments(text) : text;
  return parseDocument(bare, filePosition(path), { typed: true });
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
