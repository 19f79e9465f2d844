export const MAX_ANSWER_LENGTH = 16 * 1024 * 1024;
export const MAX_COUNT = 1_000_000;

/** Both ends are included. */
export interface Span {
  min: number;
  max: number;
}

/** A set of texts, built as a regular expression is. A string stands for itself. */
export type Text =
  string | { characters: string } | { sequence: Text[] } | { options: Text[] } | ({ repeat: Text } & Span);

/** An index into a plan's `shapes`. A schema that is used in many places is there once. */
export type ShapeId = number;

export interface Member {
  key: string;
  shape: ShapeId;
  /** It is left out half the time. */
  optional?: boolean;
}

/** How to make one JSON value. */
export type Shape =
  | { type: 'fixed'; json: string[] }
  | { type: 'choice'; among: ShapeId[] }
  | { type: 'text'; text: Text }
  /** A whole number of the span, times `step`, divided by `scale`. */
  | ({ type: 'number'; step: number; scale: number } & Span)
  | ({ type: 'list'; first: ShapeId[]; rest?: ShapeId; unique?: boolean } & Span)
  | { type: 'object'; members: Member[] }
  /** Drawn again until it fits the `schemas`. If luck fails, one of the `spares`, which do. */
  | { type: 'checked'; shape: ShapeId; schemas: number[]; spares: string[] };

/** Plain JSON, made by `loadGenerate`. */
export interface GeneratePlan {
  shapes: Shape[];
  item: ShapeId;
  /** How many items an answer lists. Without it, an answer is one item. */
  count?: Span;
  seed?: number;
  /** What `checked` shapes name, by id, in JSON Schema 2020-12. */
  schemas?: Record<number, unknown>;
}

export const DEFAULT_CHARACTERS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789';
export const DEFAULT_TEXT_LENGTH = 12;
export const DEFAULT_NUMBERS: Span = { min: 1, max: 2048 };
