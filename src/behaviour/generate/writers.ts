import { type Random, randomInteger } from '../random.js';
import type { Shape, ShapeId, Span } from './plan.js';
import { choosing, compileText, counting, picking, type Writer } from './text-writer.js';
import type { Validators } from './validators.js';

type ShapeOf<Type> = Extract<Shape, { type: Type }>;

const MOST_DRAWS = 20;

export function listing(span: Span, random: Random, itemAt: (index: number) => string): Writer {
  const count = counting(span, random);
  return () => {
    const length = count();
    let json = '[';
    for (let index = 0; index < length; index++) json += index > 0 ? `,${itemAt(index)}` : itemAt(index);
    return `${json}]`;
  };
}

/** It may come out short, which the check around it sees. */
function listingUnique(span: Span, random: Random, itemAt: (index: number) => string): Writer {
  const count = counting(span, random);
  return () => {
    const length = count();
    const items = new Set<string>();
    for (let draws = length * MOST_DRAWS; items.size < length && draws > 0; draws--)
      items.add(itemAt(items.size));
    return `[${[...items].join(',')}]`;
  };
}

/** Turns shapes into closures that build JSON text directly, each shape once. */
export class Writers {
  private readonly compiled: Writer[] = [];

  constructor(
    private readonly shapes: readonly Shape[],
    private readonly validators: Validators,
    private readonly random: Random,
  ) {}

  of(id: ShapeId): Writer {
    this.compiled[id] ??= this.compile(this.shapes[id] as Shape);
    return this.compiled[id];
  }

  private compile(shape: Shape): Writer {
    const { random } = this;
    switch (shape.type) {
      case 'fixed':
        return picking(shape.json, random);
      case 'choice':
        return choosing(
          shape.among.map((id) => this.of(id)),
          random,
        );
      case 'text': {
        const text = compileText(shape.text, random);
        return () => `"${text()}"`;
      }
      case 'number': {
        const { min, max, step, scale } = shape;
        return () => `${(randomInteger(random, min, max) * step) / scale}`;
      }
      case 'list':
        return this.list(shape);
      case 'object':
        return shape.members.some(({ optional }) => optional) ? this.sparseObject(shape) : this.object(shape);
      case 'checked':
        return this.checked(shape);
    }
  }

  private list(shape: ShapeOf<'list'>): Writer {
    const first = shape.first.map((id) => this.of(id));
    const rest = shape.rest === undefined ? undefined : this.of(shape.rest);
    const itemAt = (index: number) => ((first[index] ?? rest) as Writer)();
    return (shape.unique ? listingUnique : listing)(shape, this.random, itemAt);
  }

  private object({ members }: ShapeOf<'object'>): Writer {
    if (members.length === 0) return () => '{}';
    const parts = members.map(({ key, shape }, index) => ({
      lead: `${index > 0 ? ',' : '{'}${JSON.stringify(key)}:`,
      write: this.of(shape),
    }));
    return () => {
      let json = '';
      for (const { lead, write } of parts) json += lead + write();
      return `${json}}`;
    };
  }

  private sparseObject({ members }: ShapeOf<'object'>): Writer {
    const parts = members.map(({ key, shape, optional }) => ({
      lead: `${JSON.stringify(key)}:`,
      write: this.of(shape),
      optional,
    }));
    return () => {
      const present = parts.filter(({ optional }) => !optional || this.random() < 0.5);
      return `{${present.map(({ lead, write }) => lead + write()).join(',')}}`;
    };
  }

  private checked({ shape, schemas, spares }: ShapeOf<'checked'>): Writer {
    const write = this.of(shape);
    const fits = this.validators.of(schemas);
    const spare = picking(spares, this.random);
    return () => {
      for (let draws = 0; draws < MOST_DRAWS; draws++) {
        const json = write();
        if (fits(json)) return json;
      }
      return spare();
    };
  }
}
