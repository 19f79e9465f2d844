// Narrows the mocks down to those that can match, so that the thousandth is as quick as the first.
import type { Matcher } from '../../../behaviour/match/matcher.js';
import type { RequestPlan } from '../config.js';
import type { Request } from '../server/request.js';
import { parseRoute } from './route.js';

interface Ranked<Item> {
  item: Item;
  rank: number;
}

interface Search<Item> {
  request: Request;
  accepts(item: Item, request: Request): boolean;
  best?: Ranked<Item>;
}

/** The mocks that demand an exact value of one query parameter or header, by that value. */
interface Keyed<Item> {
  part: 'query' | 'headers';
  name: string;
  byValue: Map<string, Ranked<Item>[]>;
}

const isExact = ({ matcher }: Matcher) => matcher === 'ShouldEqual' || matcher === 'ShouldResemble';

function entryOf<Value>(map: Map<string, Value>, key: string, make: () => Value): Value {
  const value = map.get(key) ?? make();
  map.set(key, value);
  return value;
}

function searchList<Item>(list: Ranked<Item>[], search: Search<Item>): void {
  for (let index = list.length - 1; index >= 0; index--) {
    const ranked = list[index];
    if (!ranked || ranked.rank <= (search.best?.rank ?? -1)) return;
    if (search.accepts(ranked.item, search.request)) search.best = ranked;
  }
}

class Bucket<Item> {
  private readonly plain: Ranked<Item>[] = [];
  private readonly keyed: Keyed<Item>[] = [];

  /** Of its exact values a mock is filed under the one that the fewest others share. */
  add(ranked: Ranked<Item>, plan: RequestPlan): void {
    const lists = (['query', 'headers'] as const).flatMap((part) =>
      Object.entries(plan[part]).flatMap(([name, matchers]) =>
        matchers.filter(isExact).map(({ value }) => this.listFor(part, name, value)),
      ),
    );
    const [shortest = this.plain] = lists.sort((a, b) => a.length - b.length);
    shortest.push(ranked);
  }

  search(search: Search<Item>): void {
    searchList(this.plain, search);
    for (const { part, name, byValue } of this.keyed) {
      for (const value of search.request[part][name] ?? []) searchList(byValue.get(value) ?? [], search);
    }
  }

  private listFor(part: Keyed<Item>['part'], name: string, value: string): Ranked<Item>[] {
    const known = this.keyed.find((keyed) => keyed.part === part && keyed.name === name);
    const keyed = known ?? { part, name, byValue: new Map() };
    if (!known) this.keyed.push(keyed);
    return entryOf(keyed.byValue, value, () => []);
  }
}

/** A node in the tree of routes, a level for each segment. */
class Branch<Item> {
  literals?: Map<string, Branch<Item>>;
  parameter?: Branch<Item>;
  /** Routes that end here, and those that take whatever follows. */
  ending?: Bucket<Item>;
  open?: Bucket<Item>;

  child(literal: string | undefined): Branch<Item> {
    if (literal === undefined) {
      this.parameter ??= new Branch();
      return this.parameter;
    }
    this.literals ??= new Map();
    return entryOf(this.literals, literal, () => new Branch());
  }

  bucket(which: 'ending' | 'open'): Bucket<Item> {
    this[which] ??= new Bucket();
    return this[which];
  }

  search(search: Search<Item>, depth: number): void {
    this.open?.search(search);
    const { segments } = search.request;
    if (depth === segments.length) {
      this.ending?.search(search);
      return;
    }
    this.literals?.get(segments[depth] ?? '')?.search(search, depth + 1);
    this.parameter?.search(search, depth + 1);
  }
}

/** The whole segments that every path must start with to fit a matcher. */
function leadingSegments({ matcher, value }: Matcher): string[] {
  const anchored = matcher === 'ShouldMatch' && !value.includes('|');
  const literal = anchored ? /^\^((?:[\w/-](?![?*{]))*)/.exec(value)?.[1] : undefined;
  const start = matcher === 'ShouldStartWith' ? value : literal;
  return start?.startsWith('/') ? start.split('/').slice(1, -1) : [];
}

export class Lookup<Item> {
  private readonly byPath = new Map<string, Bucket<Item>>();
  private readonly anywhere = new Bucket<Item>();
  private root?: Branch<Item>;
  private size = 0;

  add(item: Item, plan: RequestPlan): void {
    this.bucketFor(plan).add({ item, rank: this.size++ }, plan);
  }

  /** The last added of the items that `accepts`, which must test all of the plan itself. */
  find(request: Request, accepts: Search<Item>['accepts']): Item | undefined {
    const search: Search<Item> = { request, accepts, best: undefined };
    this.byPath.get(request.path)?.search(search);
    this.root?.search(search, 0);
    this.anywhere.search(search);
    return search.best?.item;
  }

  private bucketFor({ path, route }: RequestPlan): Bucket<Item> {
    if (route !== undefined) {
      const { segments, rest } = parseRoute(route);
      const literals = segments.map(({ literals, names }) => (names.length > 0 ? undefined : literals[0]));
      return this.branchAt(literals).bucket(rest === undefined ? 'ending' : 'open');
    }
    if (path && isExact(path)) return entryOf(this.byPath, path.value, () => new Bucket());
    const leading = path ? leadingSegments(path) : [];
    return leading.length > 0 ? this.branchAt(leading).bucket('open') : this.anywhere;
  }

  private branchAt(literals: (string | undefined)[]): Branch<Item> {
    this.root ??= new Branch();
    return literals.reduce((branch, literal) => branch.child(literal), this.root);
  }
}
