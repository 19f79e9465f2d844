// Single AMQP values. rhea's own unwrapping forgets their types, so these work on its typed form.
import rhea, { type Typed } from 'rhea';
import type { Reader, Writer } from 'rhea/typings/types.js';
import { idFromWritten, type MqId } from './ids.js';
import type { NumberType, PropertyValue } from './message.js';

/** With the parts that rhea has and does not declare. */
export const types = rhea.types as typeof rhea.types & {
  Reader: typeof Reader;
  Writer: typeof Writer;
  Null(): Typed;
  List32(items: (Typed | undefined)[]): Typed;
  Map32(keysAndValues: Typed[]): Typed;
};

/** The fields of a list, by position. */
export type Fields = (Typed | undefined)[];

const NUMBER_TYPES = new Map<string, NumberType>([
  ['Byte', 'byte'],
  ['Short', 'short'],
  ['Int', 'int'],
  ['SmallInt', 'int'],
  ['Long', 'long'],
  ['SmallLong', 'long'],
  ['Float', 'float'],
  ['Double', 'double'],
]);

export const numberTypeIn = (typed: Typed) => NUMBER_TYPES.get(typed.type.name);

export function described(code: number, value: Typed): Typed {
  return types.described(types.wrap_ulong(code), value);
}

export function describedList(code: number, fields: Fields): Typed {
  const used = fields.findLastIndex((field) => field !== undefined) + 1;
  return described(code, types.List32(fields.slice(0, used)));
}

export function textIn(field: Typed | undefined): string | undefined {
  return typeof field?.value === 'string' ? field.value : undefined;
}

/** Also a timestamp, in milliseconds. */
export function numberIn(field: Typed | undefined): number | undefined {
  const value = field?.value instanceof Date ? field.value.getTime() : field?.value;
  return Number.isFinite(value) ? value : undefined;
}

export function readId(field: Typed | undefined): MqId | undefined {
  const value: unknown = field?.value;
  if (typeof value === 'string') return idFromWritten({ type: 'string', value });
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0)
    return idFromWritten({ type: 'ulong', value: value.toString(16).padStart(16, '0') });
  if (!field || !Buffer.isBuffer(value)) return undefined;
  const type = field.type.name === 'Uuid' ? 'uuid' : types.is_ulong(field) ? 'ulong' : 'binary';
  return idFromWritten({ type, value: value.toString('hex') });
}

/** Bare bytes go as `ID:` and hex, which is how IBM's JMS shows them, and which every client can echo. */
export function writeId({ hex, written }: MqId): Typed {
  if (!written) return types.wrap_string(`ID:${hex}`);
  if (written.type === 'string') return types.wrap_string(written.value);
  return types[`wrap_${written.type}`](Buffer.from(written.value, 'hex'));
}

export function readProperty(typed: Typed): PropertyValue {
  const { type, value } = typed;
  if (type.name === 'Boolean') return Boolean(value);
  if (value instanceof Date) return value.getTime();
  if (Array.isArray(value)) return JSON.stringify(types.unwrap(typed));
  if (!Buffer.isBuffer(value)) return value;
  if (type.name === 'Long') return value.readBigInt64BE();
  return type.name === 'Ulong' ? value.readBigUInt64BE() : value;
}

export function writeProperty(value: PropertyValue, numberType: NumberType): Typed {
  if (typeof value === 'number') return types[`wrap_${numberType}`](value);
  if (typeof value !== 'bigint') return types.wrap(value);
  const bytes = Buffer.alloc(8);
  bytes.writeBigInt64BE(BigInt.asIntN(64, value));
  return types.wrap_long(bytes);
}
