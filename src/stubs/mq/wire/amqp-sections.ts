import type { Typed } from 'rhea';
import type { Reader } from 'rhea/typings/types.js';
import { messageOf } from '../../../base/errors.js';
import { types } from './amqp-values.js';
import { MqError, REASON } from './reasons.js';

export const SECTION = {
  header: 0x70,
  deliveryAnnotations: 0x71,
  annotations: 0x72,
  properties: 0x73,
  applicationProperties: 0x74,
  data: 0x75,
  sequence: 0x76,
  value: 0x77,
  footer: 0x78,
} as const;

const BY_SYMBOL = new Map<unknown, number>([
  ['amqp:header:list', SECTION.header],
  ['amqp:delivery-annotations:map', SECTION.deliveryAnnotations],
  ['amqp:message-annotations:map', SECTION.annotations],
  ['amqp:properties:list', SECTION.properties],
  ['amqp:application-properties:map', SECTION.applicationProperties],
  ['amqp:data:binary', SECTION.data],
  ['amqp:amqp-sequence:list', SECTION.sequence],
  ['amqp:amqp-value:*', SECTION.value],
  ['amqp:footer:map', SECTION.footer],
]);

export function codeOf(section: Typed): number | undefined {
  const descriptor: unknown = section.descriptor?.value;
  return typeof descriptor === 'number' ? descriptor : BY_SYMBOL.get(descriptor);
}

// rhea's reader believes any count, so ten damaged bytes could make it build a list of four billion nulls.
// Its frames are read with this class too, hence a change to the prototype and no subclass.
const readSizeAndCount = types.Reader.prototype.read_size_count;
types.Reader.prototype.read_size_count = function (this: Reader & { items?: number }, width) {
  const limits = readSizeAndCount.call(this, width);
  this.items = (this.items ?? 0) + limits.count;
  if (this.items > this.buffer.length) throw new Error('a list is longer than its bytes allow');
  return limits;
};

export function readSections(encoded: Buffer): Typed[] {
  const reader = new types.Reader(encoded);
  const sections: Typed[] = [];
  try {
    while (reader.remaining() > 0) sections.push(reader.read());
    if (reader.remaining() < 0) throw new Error('it ends too early');
    if (sections.some((section) => codeOf(section) === undefined)) throw new Error('a section has no type');
  } catch (error) {
    throw new MqError(REASON.FORMAT_ERROR, `This is no AMQP message: ${messageOf(error)}.`);
  }
  return sections;
}

export function withoutHeader(encoded: Buffer): Buffer {
  const reader = new types.Reader(encoded);
  const hasHeader = encoded.length > 0 && codeOf(reader.read()) === SECTION.header;
  return hasHeader ? encoded.subarray(reader.position) : encoded;
}

const scratch = Buffer.allocUnsafeSlow(64 * 1024);

export function writeValues(values: Typed[]): Buffer {
  const writer = new types.Writer(scratch);
  for (const value of values) writer.write(value);
  return Buffer.from(writer.toBuffer());
}
