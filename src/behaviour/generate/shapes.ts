import type { Shape, ShapeId, Span, Text } from './plan.js';

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const least = (values: number[]) => values.reduce((a, b) => Math.min(a, b), Number.POSITIVE_INFINITY);
const most = (values: number[]) => values.reduce((a, b) => Math.max(a, b), 0);

/** In characters. */
export function lengthsOf(text: Text): Span {
  if (typeof text === 'string') return { min: [...text].length, max: [...text].length };
  if ('characters' in text) return { min: 1, max: 1 };
  if ('repeat' in text) {
    const { min, max } = lengthsOf(text.repeat);
    return { min: min * text.min, max: max && text.max && max * text.max };
  }
  const parts = ('sequence' in text ? text.sequence : text.options).map(lengthsOf);
  const [mins, maxes] = [parts.map(({ min }) => min), parts.map(({ max }) => max)];
  return 'sequence' in text ? { min: sum(mins), max: sum(maxes) } : { min: least(mins), max: most(maxes) };
}

function renumbered(shape: Shape, move: (id: ShapeId) => ShapeId): Shape {
  switch (shape.type) {
    case 'choice':
      return { ...shape, among: shape.among.map(move) };
    case 'list':
      return {
        ...shape,
        first: shape.first.map(move),
        rest: shape.rest === undefined ? undefined : move(shape.rest),
      };
    case 'object':
      return { ...shape, members: shape.members.map((member) => ({ ...member, shape: move(member.shape) })) };
    case 'checked':
      return { ...shape, shape: move(shape.shape) };
    default:
      return shape;
  }
}

/** The shapes of a plan as it is being made, with the longest JSON text that each can give. */
export class ShapeTable {
  readonly shapes: Shape[] = [];
  private readonly longest: number[] = [];
  private readonly ids = new Map<string, ShapeId>();

  add(shape: Shape): ShapeId {
    const key = JSON.stringify(shape);
    const id = this.ids.get(key) ?? this.shapes.push(shape) - 1;
    this.ids.set(key, id);
    this.longest[id] ??= this.measure(shape);
    return id;
  }

  fixed(...json: string[]): ShapeId {
    return this.add({ type: 'fixed', json });
  }

  choice(among: ShapeId[]): ShapeId {
    const [only, ...others] = new Set(among);
    return only !== undefined && others.length === 0 ? only : this.add({ type: 'choice', among });
  }

  longestOf(id: ShapeId | undefined): number {
    return id === undefined ? 0 : (this.longest[id] ?? 0);
  }

  /** The shapes that `root` is made of, numbered anew. */
  extract(root: ShapeId): { shapes: Shape[]; item: ShapeId } {
    const shapes: Shape[] = [];
    const moved = new Map<ShapeId, ShapeId>();
    const move = (id: ShapeId): ShapeId => {
      if (!moved.has(id)) moved.set(id, shapes.push(renumbered(this.shapes[id] as Shape, move)) - 1);
      return moved.get(id) as ShapeId;
    };
    return { item: move(root), shapes };
  }

  private measure(shape: Shape): number {
    switch (shape.type) {
      case 'fixed':
        return most(shape.json.map((json) => json.length));
      case 'choice':
        return most(shape.among.map((id) => this.longestOf(id)));
      case 'text':
        return lengthsOf(shape.text).max + 2;
      case 'number':
        return String(Math.max(-shape.min, shape.max) * shape.step).length + 2;
      case 'list': {
        const rest = Math.max(0, shape.max - shape.first.length) * (this.longestOf(shape.rest) + 1);
        return 2 + rest + sum(shape.first.map((id) => this.longestOf(id) + 1));
      }
      case 'object':
        return 2 + sum(shape.members.map((member) => member.key.length + 4 + this.longestOf(member.shape)));
      case 'checked':
        return this.longestOf(shape.shape);
    }
  }
}
