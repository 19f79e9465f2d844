const LAST_CHARACTER = '\u{10FFFF}';

/** Surrogates stand for characters above all others, though their own numbers are lower. */
const rank = (unit: number) => (unit >= 0xd800 && unit <= 0xdfff ? unit + 0x10000 : unit);

/** The order of the keys' UTF-8 bytes. */
export function compareKeys(a: string, b: string): number {
  const shorter = Math.min(a.length, b.length);
  for (let index = 0; index < shorter; index++) {
    const [unitA, unitB] = [a.charCodeAt(index), b.charCodeAt(index)];
    if (unitA !== unitB) return rank(unitA) - rank(unitB);
  }
  return a.length - b.length;
}

export interface PageQuery<Item> {
  prefix: string;
  delimiter: string;
  after: string;
  limit: number;
  /** Where several items share a key: whether one with the key `after` is still to come. */
  resumesAt?(item: Item): boolean;
}

export interface Page<Item> {
  items: Item[];
  prefixes: string[];
  /** The last key or prefix, if more follow. */
  next?: string;
}

/** Gives the items in order, from the first whose key is not below `key`. */
type Scan<Item> = (key: string) => Iterable<Item>;

/** Each item with its key, or a common prefix alone. It leaps over the keys under a prefix. */
function* entriesOf<Item extends { key: string }>(
  scan: Scan<Item>,
  { prefix, delimiter, after }: PageQuery<Item>,
) {
  let from: string | undefined = compareKeys(after, prefix) > 0 ? after : prefix;
  let common: string | undefined;
  while (from !== undefined) {
    const items: Iterable<Item> = scan(from);
    from = undefined;
    for (const item of items) {
      if (!item.key.startsWith(prefix)) return;
      if (common !== undefined && item.key.startsWith(common)) continue;
      const at = delimiter ? item.key.indexOf(delimiter, prefix.length) : -1;
      if (at < 0) {
        yield { name: item.key, item };
        continue;
      }
      common = item.key.slice(0, at + delimiter.length);
      yield { name: common };
      from = common + LAST_CHARACTER;
      break;
    }
  }
}

/** Its cost depends on the size of the page, and hardly on the number of keys. */
export function pageOf<Item extends { key: string }>(scan: Scan<Item>, query: PageQuery<Item>): Page<Item> {
  const page: Page<Item> = { items: [], prefixes: [] };
  let last: string | undefined;
  for (const { name, item } of entriesOf(scan, query)) {
    if (compareKeys(name, query.after) <= 0 && !(item && query.resumesAt?.(item))) continue;
    if (page.items.length + page.prefixes.length === query.limit) return { ...page, next: last };
    if (item) page.items.push(item);
    else page.prefixes.push(name);
    last = name;
  }
  return page;
}
