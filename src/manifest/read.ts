import { realpath } from 'node:fs/promises';
import { resolve } from 'node:path';
import { UnreadableError } from '../base/text.js';
import { blamingFile, readDocument } from './document.js';
import { interpolate } from './interpolate.js';
import type { ManifestFile } from './locate.js';
import { type Problem, ProblemsError } from './problems.js';
import { childOf, type MapNode, merged, type Node } from './tree.js';
import { gatherVariables, type Variables } from './variables.js';

const MAX_INCLUDES = 100;

class Reader {
  readonly problems: Problem[] = [];
  private includes = 0;

  constructor(private readonly variables: Variables) {}

  /** `chain` holds the files on the way to this one. */
  async read(path: string, chain: string[]): Promise<Node> {
    const document = interpolate(await readDocument(path), this.variables, this.problems);
    if (document.type !== 'map') {
      const message = 'A manifest is a map with a "stubs" key. "stubctl init" writes one to start from.';
      throw new ProblemsError([{ position: document.position, path: [], message }]);
    }
    const include = childOf(document, 'include');
    const named = include?.type === 'list' ? include.items : include ? [include] : [];
    const longerChain = [...chain, await realpath(path)];
    let base: Node | undefined;
    for (const entry of named) base = merged(base, await this.include(entry, longerChain));
    return merged(base, withoutPreamble(document));
  }

  /** Throws, because whatever refers to the stubs of a missing file would be reported as wrong too. */
  private async include(entry: Node, chain: string[]): Promise<Node> {
    const refusal = (message: string) =>
      new ProblemsError([...this.problems, { position: entry.position, path: ['include'], message }]);
    if (entry.type !== 'scalar' || !entry.value)
      throw refusal('Expected the path of a file, or a list of paths.');
    if (++this.includes > MAX_INCLUDES)
      throw refusal(`This passes the limit of ${MAX_INCLUDES} included files.`);
    const path = resolve(entry.position.folder, String(entry.value));
    // A path that does not resolve is reported when it is read.
    if (chain.includes(await realpath(path).catch(() => path))) {
      throw refusal(`${entry.value} is already being read, so the includes form a loop. Remove this one.`);
    }
    try {
      return await this.read(path, chain);
    } catch (error) {
      throw error instanceof UnreadableError
        ? refusal(`Cannot read ${entry.value}. ${error.message}`)
        : error;
    }
  }
}

/** Keys that start with `x-` are a place to keep anchors. */
function withoutPreamble(document: MapNode): MapNode {
  const kept = [...document.entries].filter(([key]) => key !== 'include' && !key.startsWith('x-'));
  return { ...document, entries: new Map(kept) };
}

/** The manifest as one tree, with variables replaced and includes merged under the file that names them. */
export async function readManifest(
  file: ManifestFile,
  assignments?: readonly string[],
): Promise<{ tree: Node; problems: Problem[] }> {
  const reader = new Reader(await gatherVariables(file.folder, assignments));
  const tree = await blamingFile(file.path, (path) => reader.read(path, []));
  return { tree, problems: reader.problems };
}
