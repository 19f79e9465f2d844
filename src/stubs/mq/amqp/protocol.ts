// The descriptors of AMQP 1.0, and the small values that are built from them.
import type { Typed } from 'rhea';
import { describedList, type Fields, types } from '../wire/amqp-values.js';
import { conditionOf, MqError } from '../wire/reasons.js';

const CODES = {
  begin: 0x11,
  attach: 0x12,
  flow: 0x13,
  transfer: 0x14,
  disposition: 0x15,
  detach: 0x16,
  end: 0x17,
  error: 0x1d,
  accepted: 0x24,
  rejected: 0x25,
  released: 0x26,
  modified: 0x27,
  source: 0x28,
  target: 0x29,
  coordinator: 0x30,
  declare: 0x31,
  discharge: 0x32,
  declared: 0x33,
  'transactional-state': 0x34,
};

type Composite = keyof typeof CODES;

const NAMES = new Map<unknown, Composite>(
  (Object.keys(CODES) as Composite[]).flatMap((name) => [
    [CODES[name], name],
    [`amqp:${name}:list`, name],
  ]),
);

export const nameOf = (value: Typed | undefined) => NAMES.get(value?.descriptor?.value);
export const fieldsOf = (value: Typed | undefined): Fields =>
  Array.isArray(value?.value) ? value.value : [];
export const composite = (name: Composite, fields: Fields = []) => describedList(CODES[name], fields);

export const isSet = (field: Typed | undefined) => Boolean(field?.value);
export const { wrap_uint: uint, wrap_boolean: boolean } = types;

/** The role in a frame: true for the receiving end of a link. */
export const ROLE = { sender: boolean(false), receiver: boolean(true) };
export const ACCEPTED = composite('accepted');

/** Counters wrap around at 32 bits. */
export const plus = (count: number, more: number) => (count + more) >>> 0;

/** A refusal for which IBM has no reason code. */
export class AmqpError extends Error {
  constructor(
    readonly condition: string,
    sentence: string,
  ) {
    super(sentence);
  }
}

export type Refusal = AmqpError | MqError;

/** Anything else is a fault of ours, and goes on up. */
export function asRefusal(error: unknown): Refusal {
  if (error instanceof AmqpError || error instanceof MqError) return error;
  throw error;
}

export function errorOf(refusal: Refusal): Typed {
  const condition = refusal instanceof MqError ? conditionOf(refusal.reason) : refusal.condition;
  return composite('error', [types.wrap_symbol(condition), types.wrap_string(refusal.message)]);
}
