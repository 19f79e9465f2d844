// docmock's two ways to describe data: an example, and a schema dialect of its own.
import { suggest } from '../../base/suggest.js';
import type { Source } from '../../manifest/source.js';
import {
  DEFAULT_CHARACTERS,
  DEFAULT_NUMBERS,
  DEFAULT_TEXT_LENGTH,
  type Shape,
  type ShapeId,
} from './plan.js';
import { ShapeTable } from './shapes.js';

const TEXT = {
  repeat: { characters: DEFAULT_CHARACTERS },
  min: DEFAULT_TEXT_LENGTH,
  max: DEFAULT_TEXT_LENGTH,
};

const SCALARS = {
  string: { type: 'text', text: TEXT },
  number: { type: 'number', ...DEFAULT_NUMBERS, step: 1, scale: 1 },
  bool: { type: 'fixed', json: ['true', 'false'] },
  null: { type: 'fixed', json: ['null'] },
} satisfies Record<string, Shape>;

const TYPES = [...Object.keys(SCALARS), 'object', 'list', 'collection'];

const isScalar = (type: string): type is keyof typeof SCALARS => Object.hasOwn(SCALARS, type);

export class DocmockShapes {
  readonly table = new ShapeTable();

  /** `longestList` is for the lists inside an item. */
  constructor(private readonly longestList: number) {}

  /** An example that is a list stands for its items. */
  ofExample(example: Source): ShapeId | undefined {
    if (example.type !== 'list') return this.like(example);
    return example.items.length > 0
      ? this.likeAny(example.items)
      : example.problem('Cannot be empty. Add an item.');
  }

  ofSchema(schema: Source): ShapeId | undefined {
    const wrapped = schema.at('endpoint').type === 'scalar' && schema.at('schema').type === 'map';
    return this.fields(wrapped ? schema.at('schema') : schema);
  }

  private listOf(rest: ShapeId): ShapeId {
    return this.table.add({ type: 'list', first: [], rest, min: 1, max: this.longestList });
  }

  private likeAny(examples: Source[]): ShapeId {
    return this.table.choice([...new Set(examples.map((example) => this.like(example)))]);
  }

  private like(example: Source): ShapeId {
    const { table } = this;
    if (example.type === 'list') {
      return example.items.length > 0 ? this.listOf(this.likeAny(example.items)) : table.fixed('[]');
    }
    if (example.type === 'map') {
      const members = example.keys.map((key) => ({ key, shape: this.like(example.at(key)) }));
      return table.add({ type: 'object', members });
    }
    const type = typeof example.value === 'boolean' ? 'bool' : typeof example.value;
    return table.add(SCALARS[isScalar(type) ? type : 'null']);
  }

  private fields(schema: Source): ShapeId | undefined {
    if (schema.type !== 'map')
      return schema.problem('Expected a map of fields, such as name: { type: string }.');
    const members = schema.keys.flatMap((key) => {
      const shape = this.field(schema.at(key));
      return shape === undefined ? [] : [{ key, shape }];
    });
    return members.length === schema.keys.length ? this.table.add({ type: 'object', members }) : undefined;
  }

  private field(field: Source): ShapeId | undefined {
    if (field.at('type').type !== 'scalar') {
      return field.problem('Expected a type, as in { type: string }. A JSON Schema goes under "jsonSchema".');
    }
    // YAML reads an unquoted null as no value.
    const type = field.at('type').written ?? 'null';
    if (isScalar(type)) return this.table.add(SCALARS[type]);
    if (!TYPES.includes(type))
      return field.at('type').problem(`Cannot be "${type}". ${suggest(type, TYPES)}`);
    const schema = field.at('schema');
    const inner =
      type !== 'object' && schema.at('type').type === 'scalar' ? this.field(schema) : this.fields(schema);
    return inner === undefined || type === 'object' ? inner : this.listOf(inner);
  }
}
