// A message as a selector names it. Ids are spelled as Qpid JMS spells them.
import { correlationKey, messageKey, type StoredMessage } from '../broker/stored.js';
import { idFromText, idFromWritten, idText, type MqId } from '../wire/ids.js';
import { numberTypeOf } from '../wire/message.js';

/** A whole number is a `bigint`, which divides as Java's do. Undefined is SQL's unknown. */
export type Value = string | number | bigint | boolean | undefined;

export interface IdField {
  of(message: StoredMessage): MqId | undefined;
  key(id: MqId): string;
}

export const ID_FIELDS = new Map<string, IdField>([
  ['JMSMessageID', { of: (message) => message.messageId, key: messageKey }],
  ['JMSCorrelationID', { of: (message) => message.correlationId, key: correlationKey }],
]);

export function idFromJms(text: string): MqId {
  const [, type, value = ''] = /^ID:AMQP_([A-Z_]+):(.*)$/s.exec(text) ?? [];
  if (type === 'STRING' || type === 'NO_PREFIX') return idFromText(value);
  if (type === 'ULONG' && /^\d+$/.test(value))
    return idFromWritten({ type: 'ulong', value: BigInt(value).toString(16).padStart(16, '0') });
  if ((type === 'UUID' || type === 'BINARY') && /^[\da-f-]+$/i.test(value))
    return idFromWritten({ type: 'binary', value: value.replaceAll('-', '') });
  return idFromText(text);
}

function jmsText(id: MqId | undefined): string | undefined {
  if (!id?.written) return id && `ID:${id.hex}`;
  const { type, value } = id.written;
  if (type === 'string') return value;
  return `ID:AMQP_${type.toUpperCase()}:${type === 'binary' ? value.toUpperCase() : idText(id)}`;
}

const HEADERS = new Map<string, (message: StoredMessage) => Value>([
  ['JMSMessageID', (message) => jmsText(message.messageId)],
  ['JMSCorrelationID', (message) => jmsText(message.correlationId)],
  ['JMSPriority', (message) => BigInt(message.priority)],
  ['JMSTimestamp', (message) => BigInt(Math.trunc(message.putAt))],
  ['JMSExpiration', (message) => BigInt(Math.trunc(message.expiresAt ?? 0))],
  ['JMSDeliveryMode', (message) => (message.persistent ? 'PERSISTENT' : 'NON_PERSISTENT')],
  ['JMSRedelivered', (message) => message.backoutCount > 0],
  ['JMSType', (message) => message.fields.type],
  ['JMSXGroupID', (message) => message.fields.groupId],
  ['JMSXDeliveryCount', (message) => BigInt(Math.trunc(message.backoutCount) + 1)],
]);

function property({ fields }: StoredMessage, name: string): Value {
  const value = fields.properties[name];
  if (value === null || Buffer.isBuffer(value)) return undefined;
  if (typeof value !== 'number' || !Number.isInteger(value)) return value;
  return ['float', 'double'].includes(numberTypeOf(fields, name)) ? value : BigInt(value);
}

export function fieldReader(name: string): (message: StoredMessage) => Value {
  return HEADERS.get(name) ?? ((message) => property(message, name));
}
