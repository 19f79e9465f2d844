import { resolve } from 'node:path';
import { unescape as percentDecoded } from 'node:querystring';
import { Source } from '../../../manifest/source.js';

/** A value, and the document that `#` means inside it. */
export interface Located {
  source: Source;
  root: Source;
}

const HAS_SCHEME = /^[a-z][a-z\d+.-]+:/i;

function search(source: Source, wanted: (map: Source) => boolean): Source | undefined {
  if (source.type === 'map' && wanted(source)) return source;
  for (const child of source.type === 'map' ? source.keys.map((key) => source.at(key)) : source.items) {
    const found = search(child, wanted);
    if (found) return found;
  }
  return undefined;
}

function atFragment(root: Source, fragment: string): Source | undefined {
  if (fragment !== '' && !fragment.startsWith('/')) {
    return search(
      root,
      (map) => map.at('$anchor').written === fragment || map.at('$id').written === `#${fragment}`,
    );
  }
  const keys = fragment.split('/').slice(1);
  const found = root.at(...keys.map((key) => key.replaceAll('~1', '/').replaceAll('~0', '~')));
  return found.type && found;
}

/** Follows `$ref`s within a document and to files beside it. It never fetches one. */
export class References {
  private readonly documents = new Map<string, Source | undefined>();
  private readonly roots = new Set<Source>();

  constructor(private readonly files = true) {}

  /** Where the `$ref` of this map leads. */
  async follow({ source, root }: Located): Promise<Located | undefined> {
    this.roots.add(root);
    const reference = source.at('$ref');
    const [address = '', fragment = ''] = (reference.written ?? '').split('#');
    const document =
      address === '' ? root : (this.withId(address, root) ?? (await this.read(address, reference)));
    if (!document) return undefined;
    const target = atFragment(document, percentDecoded(fragment));
    if (target) return { source: target, root: document };
    return reference.problem(`There is nothing at ${reference.written}. Check the path after the #.`);
  }

  /** The same for as long as it takes to reach something that is no reference. */
  async resolve(start: Located): Promise<Located | undefined> {
    let located: Located | undefined = start;
    for (let hops = 0; located?.source.at('$ref').written !== undefined; hops++) {
      if (hops === 100) return start.source.problem('These references go round in a circle. Break it.');
      located = await this.follow(located);
    }
    return located;
  }

  private withId(address: string, root: Source): Source | undefined {
    const base = root.at('$id').written ?? '';
    const absolute = (id: string) => (URL.canParse(id, base) ? new URL(id, base).href : id).replace(/#$/, '');
    const wanted = absolute(address);
    const named = (map: Source) => absolute(map.at('$id').written ?? '\0') === wanted;
    for (const known of [...this.roots].filter((each) => each.at('openapi').type === undefined)) {
      const found = search(known, named);
      if (found) return found;
    }
    return undefined;
  }

  private async read(address: string, reference: Source): Promise<Source | undefined> {
    if (!this.files) return reference.problem('A file cannot be named here. Write it inline.');
    if (HAS_SCHEME.test(address)) {
      return reference.problem(
        'Nothing is fetched. Save that document as a file, and refer to it by its path.',
      );
    }
    const { position, findings, path } = reference;
    const value = percentDecoded(address);
    const key = resolve(position.folder, value);
    if (!this.documents.has(key)) {
      this.documents.set(
        key,
        await Source.of({ type: 'scalar', position, value }, findings, path).document(),
      );
    }
    return this.documents.get(key);
  }
}
