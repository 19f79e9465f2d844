import type { Source } from '../../../manifest/source.js';
import { type Keywords, keywords } from './keywords-schema.js';
import type { Located, References } from './references.js';
import { ONE_SCHEMA, PLAIN_KEYWORDS, type Rules, SCHEMA_LISTS, SCHEMA_MAPS, type Schema } from './schema.js';

type Read = (source: Source) => Promise<Schema>;

async function inTurn<T, Result>(items: T[], read: (item: T) => Promise<Result>): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) results.push(await read(item));
  return results;
}

/** Draft 4 and OpenAPI 3.0 make a bound exclusive with `true`. */
const exclusive = (given: number | boolean | undefined, bound: number | undefined) =>
  typeof given === 'boolean' ? (given ? bound : undefined) : given;

const jsonOf = (sources: Source[]) => {
  const present = sources.filter(({ type }) => type !== undefined);
  return present.length > 0 ? present.map(({ json }) => json) : undefined;
};

const keyOf = ({ position, path }: Source) => JSON.stringify([position.origin, ...path.map(String)]);

function plainRules(given: Keywords, source: Source): Rules {
  return {
    ...Object.fromEntries(PLAIN_KEYWORDS.map((key) => [key, given[key]])),
    type: given.type && given.nullable ? [...given.type, 'null'] : given.type,
    exclusiveMinimum: exclusive(given.exclusiveMinimum, given.minimum),
    exclusiveMaximum: exclusive(given.exclusiveMaximum, given.maximum),
    enum: jsonOf(source.at('enum').items),
    examples: jsonOf([source.at('example'), ...source.at('examples').items]),
  };
}

async function subschemaRules(source: Source, read: Read): Promise<Rules> {
  // Draft-07 writes a tuple as `items` and `additionalItems`.
  const renamed: Record<string, string> =
    source.at('items').type === 'list' ? { prefixItems: 'items', items: 'additionalItems' } : {};
  const at = (key: string) => source.at(renamed[key] ?? key);
  const rules: Rules = {};
  for (const key of ONE_SCHEMA) if (at(key).type) rules[key] = await read(at(key));
  for (const key of SCHEMA_LISTS)
    if (at(key).items.length > 0) rules[key] = await inTurn(at(key).items, read);
  for (const key of SCHEMA_MAPS) {
    const entries = await inTurn(at(key).keys, async (name) => [name, await read(at(key).at(name))] as const);
    if (entries.length > 0) rules[key] = new Map(entries);
  }
  return rules;
}

/** Reads schemas of any dialect into one graph, each place once. */
export class SchemaReader {
  private readonly known = new Map<string, Schema>();
  private count = 0;
  /** Once it is true, a problem has been noted, and the graph is not fit for use. */
  failed = false;

  constructor(
    private readonly references: References,
    private readonly openApi: boolean,
  ) {}

  /** A schema that the user did not write, which `source` takes the blame for. */
  make(source: Source, rules: Rules): Schema {
    return { ...rules, id: this.count++, source };
  }

  async read({ source, root }: Located): Promise<Schema> {
    const key = keyOf(source);
    const known = this.known.get(key);
    if (known) return known;
    const schema = this.make(source, {});
    this.known.set(key, schema);
    const startsResource = /^[^#]/.test(source.at('$id').written ?? '');
    const rules = await this.rulesOf({ source, root: startsResource ? source : root });
    if (!rules) this.failed = true;
    for (const item of source.at('allOf').items) {
      const part = this.known.get(keyOf(item));
      if (part) part.whole = schema;
    }
    return Object.assign(schema, rules);
  }

  private async rulesOf({ source, root }: Located): Promise<Rules | undefined> {
    if (source.type === 'scalar' && typeof source.value === 'boolean') return { never: !source.value };
    const given = source.parse(keywords);
    if (!given) return undefined;
    const read: Read = (subschema) => this.read({ source: subschema, root });
    const rules = { ...plainRules(given, source), ...(await subschemaRules(source, read)) };
    const more = await this.dependenciesOf(source, read);
    if (source.at('const').type) more.push(this.make(source, { enum: [source.at('const').json] }));
    if (given.$ref !== undefined) {
      const target = await this.references.follow({ source, root });
      if (!target) return undefined;
      more.unshift(await this.read(target));
      if (source.keys.length === 1) rules.alias = more[0];
    }
    if (more.length > 0) rules.allOf = [...more, ...(rules.allOf ?? [])];
    if (!this.openApi) return rules;
    return this.discriminated({ ...rules, writeOnly: source.at('writeOnly').value === true }, source);
  }

  /** "If `a` is there, then X" is the same as "`a` and X, or no `a`". */
  private dependenciesOf(source: Source, read: Read): Promise<Schema[]> {
    const all = ['dependencies', 'dependentRequired', 'dependentSchemas'].flatMap((keyword) =>
      source.at(keyword).keys.map((name) => ({ name, needs: source.at(keyword, name) })),
    );
    return inTurn(all, async ({ name, needs }) => {
      const required = [name, ...needs.items.map(({ written = '' }) => written)];
      const present = this.make(needs, {
        required,
        allOf: needs.type === 'list' ? undefined : [await read(needs)],
      });
      const absent = this.make(needs, { properties: new Map([[name, this.make(needs, { never: true })]]) });
      return this.make(needs, { anyOf: [present, absent] });
    });
  }

  /** OpenAPI's discriminator tells branches apart by a property that names the one that is meant. */
  private discriminated(rules: Rules, source: Source): Rules {
    const property = source.at('discriminator', 'propertyName').written;
    const branches = rules.oneOf ?? rules.anyOf;
    if (property === undefined || !branches) return rules;
    const mapping = source.at('discriminator', 'mapping');
    const anyOf = branches.map((branch) => {
      const reference = branch.source.at('$ref').written;
      const name = reference?.split('/').at(-1);
      if (name === undefined) return branch;
      const mapped = mapping.keys.find((key) => [reference, name].includes(mapping.at(key).written));
      const tag = this.make(branch.source, { examples: [JSON.stringify(mapped ?? name)] });
      return this.make(branch.source, {
        allOf: [branch],
        required: [property],
        properties: new Map([[property, tag]]),
      });
    });
    return { ...rules, oneOf: undefined, anyOf };
  }
}
