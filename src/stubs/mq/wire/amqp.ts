// A message as the bytes of AMQP 1.0, laid out as Qpid JMS does.
import type { Typed } from 'rhea';
import { codeOf, readSections, SECTION, writeValues } from './amqp-sections.js';
import {
  described,
  describedList,
  type Fields,
  numberIn,
  numberTypeIn,
  readId,
  readProperty,
  textIn,
  types,
  writeId,
  writeProperty,
} from './amqp-values.js';
import { emptyRecord, MAX_PRIORITY, type MqMessage, numberTypeOf, REPORT, remainingMs } from './message.js';

const JMS_MESSAGE_TYPE = { bytes: 3, text: 5 };
const REPLY_MANAGER_ANNOTATION = 'x-opt-reply-to-queue-manager';
const MAX_TTL_MS = 0xffff_ffff;

// AMQP has no fields for these, so they travel under the names that IBM's JMS gives them.
const CCSID_PROPERTY = 'JMS_IBM_Character_Set';
const REPORT_PROPERTIES = Object.entries({
  JMS_IBM_Report_Pass_Correl_ID: REPORT.passCorrelId,
  JMS_IBM_Report_Pass_Msg_ID: REPORT.passMsgId,
  JMS_IBM_Report_Pass_Discard_And_Expiry: REPORT.passDiscardAndExpiry,
  JMS_IBM_Report_Discard_Msg: REPORT.discard,
});

function readHeader(message: MqMessage, [durable, priority, ttl, , deliveryCount]: Fields): void {
  const [level, ttlMs] = [numberIn(priority), numberIn(ttl)];
  message.persistent = Boolean(durable?.value);
  if (level !== undefined) message.priority = Math.max(0, Math.min(Math.trunc(level), MAX_PRIORITY));
  if (ttlMs) message.expiresAt = Date.now() + ttlMs;
  message.backoutCount = numberIn(deliveryCount);
}

function readAnnotations(message: MqMessage, items: Fields): void {
  const at = items.findIndex((item) => textIn(item) === REPLY_MANAGER_ANNOTATION);
  if (at >= 0) message.replyToQueueManager = textIn(items[at + 1]);
}

function readDescriptor(message: MqMessage, fields: Fields): void {
  const [messageId, , to, subject, replyTo, correlationId, contentType, , expiry, created, groupId] = fields;
  message.messageId = readId(messageId);
  message.correlationId = readId(correlationId);
  message.to = textIn(to);
  message.type = textIn(subject);
  message.replyTo = textIn(replyTo);
  message.contentType = textIn(contentType);
  message.expiresAt = numberIn(expiry) || message.expiresAt;
  message.putAt = numberIn(created) || undefined;
  message.groupId = textIn(groupId);
}

function readProperties(message: MqMessage, items: Fields): void {
  const { properties } = message;
  for (let index = 0; index < items.length; index += 2) {
    const [name, value] = [textIn(items[index]), items[index + 1]];
    if (name === undefined || !value) continue;
    properties[name] = readProperty(value);
    const numberType = numberTypeIn(value);
    if (!numberType) continue;
    message.numberTypes ??= emptyRecord();
    message.numberTypes[name] = numberType;
  }
  message.ccsid = Number(properties[CCSID_PROPERTY]) || undefined;
  for (const [name, bit] of REPORT_PROPERTIES) {
    if (properties[name]) message.report = (message.report ?? 0) | bit;
  }
}

/** A body that is neither text nor bytes, such as a MapMessage's, reads as JSON. */
function readBody(sections: Typed[]): string | Buffer {
  const values: unknown[] = sections.map((section) => types.unwrap(section));
  const [first = ''] = values;
  if (typeof first === 'string') return first;
  if (values.every(Buffer.isBuffer)) return values.length === 1 ? (first as Buffer) : Buffer.concat(values);
  return first === null ? '' : JSON.stringify(values.length > 1 ? values.flat() : first);
}

/** Throws an `MqError` for bytes that are no message. */
export function decodeAmqp(encoded: Buffer): MqMessage {
  const message: MqMessage = { body: '', properties: emptyRecord() };
  const body: Typed[] = [];
  for (const section of readSections(encoded)) {
    const code = codeOf(section);
    const fields: Fields = types.is_list(section) || types.is_map(section) ? section.value : [];
    if (code === SECTION.header) readHeader(message, fields);
    else if (code === SECTION.annotations) readAnnotations(message, fields);
    else if (code === SECTION.properties) readDescriptor(message, fields);
    else if (code === SECTION.applicationProperties) readProperties(message, fields);
    else if (code === SECTION.data || code === SECTION.sequence || code === SECTION.value) body.push(section);
  }
  message.body = readBody(body);
  return message;
}

function wrapped<T>(value: T | undefined, wrap: (value: T) => Typed): Typed | undefined {
  return value === undefined ? undefined : wrap(value);
}

type Header = Pick<MqMessage, 'persistent' | 'priority' | 'expiresAt' | 'backoutCount'>;

export function headerSection({ persistent, priority, expiresAt, backoutCount }: Header): Typed {
  return describedList(SECTION.header, [
    types.wrap_boolean(persistent),
    wrapped(priority, types.wrap_ubyte),
    wrapped(expiresAt, (at) => types.wrap_uint(Math.min(remainingMs(at), MAX_TTL_MS))),
    undefined,
    wrapped(backoutCount, types.wrap_uint),
  ]);
}

function annotationSection({ body, replyToQueueManager }: MqMessage): Typed {
  const jmsType = typeof body === 'string' ? JMS_MESSAGE_TYPE.text : JMS_MESSAGE_TYPE.bytes;
  const items = [types.wrap_symbol('x-opt-jms-msg-type'), types.wrap_byte(jmsType)];
  if (replyToQueueManager)
    items.push(types.wrap_symbol(REPLY_MANAGER_ANNOTATION), types.wrap_string(replyToQueueManager));
  return described(SECTION.annotations, types.Map32(items));
}

function descriptorSection(message: MqMessage): Typed {
  const isText = typeof message.body === 'string';
  return describedList(SECTION.properties, [
    wrapped(message.messageId, writeId),
    undefined,
    wrapped(message.to, types.wrap_string),
    wrapped(message.type, types.wrap_string),
    wrapped(message.replyTo, types.wrap_string),
    wrapped(message.correlationId, writeId),
    wrapped(message.contentType ?? (isText ? undefined : 'application/octet-stream'), types.wrap_symbol),
    undefined,
    wrapped(message.expiresAt, (at) => types.wrap_timestamp(Math.ceil(at))),
    wrapped(message.putAt, types.wrap_timestamp),
    wrapped(message.groupId, types.wrap_string),
  ]);
}

function propertySections(message: MqMessage): Typed[] {
  const { ccsid, report = 0 } = message;
  const properties = new Map(Object.entries(message.properties));
  if (ccsid !== undefined && typeof message.body !== 'string') properties.set(CCSID_PROPERTY, String(ccsid));
  const items = [...properties].flatMap(([name, value]) => [
    types.wrap_string(name),
    writeProperty(value, numberTypeOf(message, name)),
  ]);
  for (const [name, bit] of REPORT_PROPERTIES) {
    if (report & bit && !properties.has(name)) items.push(types.wrap_string(name), types.wrap_int(bit));
  }
  return items.length > 0 ? [described(SECTION.applicationProperties, types.Map32(items))] : [];
}

/** Send the result with `sender.send(bytes, undefined, 0)`. */
export function encodeAmqp(message: MqMessage): Buffer {
  const isText = typeof message.body === 'string';
  return writeValues([
    headerSection(message),
    annotationSection(message),
    descriptorSection(message),
    ...propertySections(message),
    described(isText ? SECTION.value : SECTION.data, types.wrap(message.body)),
  ]);
}
