import type { MqId } from './ids.js';

/** A `bigint` is a long that a number cannot hold. */
export type PropertyValue = string | number | bigint | boolean | Buffer | null;

/** JMS tells these apart, and refuses to read a long as an int. */
export type NumberType = 'byte' | 'short' | 'int' | 'long' | 'float' | 'double';

/** A message, whichever protocol carries it. A field that is absent has the protocol's default. */
export interface MqMessage {
  body: string | Buffer;
  properties: Record<string, PropertyValue>;
  /** For a number with no entry here, `numberTypeOf` chooses. */
  numberTypes?: Record<string, NumberType>;
  messageId?: MqId;
  correlationId?: MqId;
  replyTo?: string;
  replyToQueueManager?: string;
  persistent?: boolean;
  /** From 0 to 9. */
  priority?: number;
  /** In milliseconds since 1970, as `putAt` is. */
  expiresAt?: number;
  putAt?: number;
  /** How often it was delivered and not acknowledged. */
  backoutCount?: number;
  /** The code page of a body of bytes. */
  ccsid?: number;
  /** `REPORT` bits. */
  report?: number;
  /** JMSType, which is AMQP's subject. */
  type?: string;
  groupId?: string;
  contentType?: string;
  /** The queue, where a link of AMQP has none of its own. */
  to?: string;
}

export const DEFAULT_PRIORITY = 4;
export const MAX_PRIORITY = 9;
/** The most that IBM MQ allows. A queue or a channel may allow less. */
export const MAX_MESSAGE_BYTES = 100 * 1024 ** 2;
/** IBM's name for the format of text. */
export const TEXT_FORMAT = 'MQSTR';

/** IBM's `MQRO_*` options that say how to reply. */
export const REPORT = {
  passCorrelId: 0x40,
  passMsgId: 0x80,
  passDiscardAndExpiry: 0x4000,
  /** The sender wants it thrown away rather than dead-lettered. */
  discard: 0x0800_0000,
} as const;

/** With no prototype, so that a property may be named `constructor` or `__proto__`. */
export function emptyRecord<T>(): Record<string, T> {
  return Object.create(null);
}

export function numberTypeOf(message: MqMessage, name: string): NumberType {
  const { numberTypes, properties } = message;
  const declared = numberTypes && Object.hasOwn(numberTypes, name) ? numberTypes[name] : undefined;
  if (declared) return declared;
  const value = properties[name];
  if (typeof value !== 'number') return 'long';
  if (!Number.isSafeInteger(value)) return 'double';
  return value === (value | 0) ? 'int' : 'long';
}

/** Never below 1, because 0 means "no limit" in AMQP. */
export function remainingMs(expiresAt: number): number {
  return Math.max(1, Math.ceil(expiresAt - Date.now()));
}
