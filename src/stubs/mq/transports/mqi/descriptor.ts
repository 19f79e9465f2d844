// A message as an MQMD and its data.
import { isUtf8 } from 'node:buffer';
import { idBytes, idFromBytes, type MqId, NO_ID } from '../../wire/ids.js';
import { emptyRecord, remainingMs, TEXT_FORMAT } from '../../wire/message.js';
import { MqError } from '../../wire/reasons.js';
import { UTF_8 } from '../code-pages.js';
import { MESSAGE_TYPES, type Message } from '../transport.js';
import { readFolders, writeFolders } from './folders.js';
import { type Layer, LITTLE_ENDIAN, unwrap, withDeadLetterHeader, withRfh2 } from './headers.js';

/** Under IBM's names, as the ibmmq package has them. */
export interface Descriptor {
  Report: number;
  MsgType: number;
  /** In tenths of a second. */
  Expiry: number;
  Encoding: number;
  CodedCharSetId: number;
  Format: string;
  Priority: number;
  Persistence: number;
  MsgId: Buffer;
  CorrelId: Buffer;
  ReplyToQ: string;
  ReplyToQMgr: string;
  BackoutCount?: number;
  UserIdentifier?: string;
  PutApplName?: string;
  /** YYYYMMDD and HHMMSSTH, in UTC. */
  PutDate?: string;
  PutTime?: string;
}

export interface RawMessage {
  descriptor: Descriptor;
  data: Buffer;
}

const UNLIMITED = -1;
const LONGEST_EXPIRY = 999_999_999;
const AS_QUEUE = { priority: -1, persistence: 2 };

const named = (field = '') => field.replaceAll('\0', ' ').trim() || undefined;

function idIn(bytes: Buffer): MqId | undefined {
  const id = idFromBytes(bytes);
  return id.hex === NO_ID ? undefined : id;
}

/** A JMS string longer than the field is cut short there, and that is what its sender selects by. */
export function idField(id: MqId | undefined): Buffer {
  const text =
    id?.written?.type === 'string' && !/^(ID:)?[\da-f]{48}$/i.test(id.written.value) ? id.written.value : '';
  if (Buffer.byteLength(text) > 24) return Buffer.from(text).subarray(0, 24);
  return idBytes(id ?? { hex: NO_ID });
}

function putTimeIn({ PutDate, PutTime }: Descriptor): number | undefined {
  const digits = /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)(\d\d)$/;
  const stamp = `${PutDate}${PutTime}`;
  return (digits.test(stamp) && Date.parse(stamp.replace(digits, '$1-$2-$3T$4:$5:$6.$70Z'))) || undefined;
}

function bodyOf({ data, format, ccsid, encoding }: Layer) {
  const isText = format === TEXT_FORMAT && ccsid === UTF_8 && isUtf8(data);
  return { body: isText ? data.toString() : data, format, ccsid, encoding };
}

/** A message whose headers cannot be read comes whole, and says why in `unreadable`. */
export function fromRaw({ descriptor: md, data }: RawMessage): Message {
  const outer = { data, format: named(md.Format) ?? '', ccsid: md.CodedCharSetId, encoding: md.Encoding };
  const plain = (): Message => ({
    ...bodyOf(outer),
    properties: emptyRecord(),
    messageId: idIn(md.MsgId),
    correlationId: idIn(md.CorrelId),
    replyTo: named(md.ReplyToQ),
    replyToQueueManager: named(md.ReplyToQMgr),
    persistent: md.Persistence === 1,
    priority: md.Priority,
    expiresAt: md.Expiry === UNLIMITED ? undefined : Date.now() + md.Expiry * 100,
    putAt: putTimeIn(md),
    backoutCount: md.BackoutCount,
    report: md.Report,
    messageType: md.MsgType,
    userId: named(md.UserIdentifier),
    putApplication: named(md.PutApplName),
  });
  try {
    const { body, folders = [], deadLetter } = unwrap(outer);
    const message = { ...plain(), ...bodyOf(body), deadLetter };
    readFolders(message, folders);
    return message;
  } catch (error) {
    if (!(error instanceof MqError)) throw error;
    return { ...plain(), unreadable: error };
  }
}

function layersOf(message: Message, queueManager: string): Layer {
  const { body, deadLetter } = message;
  const isString = typeof body === 'string';
  let layer: Layer = {
    data: isString ? Buffer.from(body) : body,
    format: message.format ?? (isString ? TEXT_FORMAT : ''),
    ccsid: isString ? UTF_8 : (message.ccsid ?? UTF_8),
    encoding: message.encoding ?? LITTLE_ENDIAN,
  };
  const folders = writeFolders(message, layer.format === TEXT_FORMAT);
  // A queue manager checks every RFH2 that it can reach, and would refuse a malformed one even as a dead letter.
  if (message.unreadable) layer.format = '';
  if (folders.length > 0) layer = withRfh2(layer, folders);
  return deadLetter ? withDeadLetterHeader(layer, { ...deadLetter, queueManager }) : layer;
}

export function toRaw(message: Message, queueManager: string): RawMessage {
  const { data, format, ccsid, encoding } = layersOf(message, queueManager);
  const { expiresAt, persistent, replyTo } = message;
  const descriptor = {
    Report: message.report ?? 0,
    MsgType: message.messageType ?? (replyTo ? MESSAGE_TYPES.request : MESSAGE_TYPES.datagram),
    Expiry: expiresAt ? Math.min(LONGEST_EXPIRY, Math.ceil(remainingMs(expiresAt) / 100)) : UNLIMITED,
    Encoding: encoding,
    CodedCharSetId: ccsid,
    Format: format,
    Priority: message.priority ?? AS_QUEUE.priority,
    Persistence: persistent === undefined ? AS_QUEUE.persistence : Number(persistent),
    MsgId: idField(message.messageId),
    CorrelId: idField(message.correlationId),
    ReplyToQ: replyTo ?? '',
    ReplyToQMgr: message.replyToQueueManager ?? '',
  };
  return { descriptor, data };
}
