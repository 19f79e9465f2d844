// A message as the headers of IBM's messaging REST API, which are the same for a put and for the answer to a get.
import { isUtf8 } from 'node:buffer';
import type { IncomingHttpHeaders } from 'node:http';
import { idFromHex, idFromText, type MqId, NO_ID } from './ids.js';
import { emptyRecord, type MqMessage, remainingMs } from './message.js';
import { RestFormatError, readUserProperties, writeUserProperties } from './rest-properties.js';

export type RestVersion = 1 | 2 | 3;

export const CSRF_HEADER = 'ibm-mq-rest-csrf-token';
/** All of a message's properties are in one header, which Node.js would refuse past 16 KiB. */
export const MAX_HEADER_BYTES = 256 * 1024;

const MAX_EXPIRY_MS = 99_999_999_900;
const MAX_APPLICATION_ID_LENGTH = 256;
const APPLICATION_ID = /^(?!ID:)[^\s\p{Cc}](?:\P{Cc}*[^\s\p{Cc}])?$/u;

/** Node.js gives and takes a header as Latin-1, while clients send UTF-8. */
const toHeader = (text: string) => Buffer.from(text.replace(/\p{Cc}/gu, ' ')).toString('latin1');

function fromHeader(header: string): string {
  const bytes = Buffer.from(header, 'latin1');
  return isUtf8(bytes) ? bytes.toString() : header;
}

export function writeMessageId({ hex }: MqId, version: RestVersion): string {
  return version === 3 ? `ID:${hex}` : hex;
}

export function writeCorrelationId(id: MqId, version: RestVersion): string {
  const text = id.written?.type === 'string' ? id.written.value : '';
  const fits = version === 3 && text.length <= MAX_APPLICATION_ID_LENGTH && APPLICATION_ID.test(text);
  return fits ? text : writeMessageId(id, version);
}

/** Blank and all zeros both mean none. */
export function readMessageId(text: string | undefined, name = 'messageId'): MqId | undefined {
  if (!text) return undefined;
  const id = idFromHex(text);
  if (!id) throw new RestFormatError(`${name} must be 48 hex digits, not "${text.slice(0, 60)}".`);
  return id.hex === NO_ID ? undefined : id;
}

export function readCorrelationId(text: string | undefined, version: RestVersion): MqId | undefined {
  if (!text || text.startsWith('ID:') || (version < 3 && idFromHex(text)))
    return readMessageId(text, 'correlationId');
  if (version < 3)
    throw new RestFormatError('correlationId must be 48 hex digits. For other text, use /v3/.');
  if (text.length <= MAX_APPLICATION_ID_LENGTH) return idFromText(text);
  throw new RestFormatError(`correlationId must be at most ${MAX_APPLICATION_ID_LENGTH} characters.`);
}

function readExpiry(text = 'unlimited'): number | undefined {
  if (text.toLowerCase() === 'unlimited') return undefined;
  if (/^\d+$/.test(text) && Number(text) <= MAX_EXPIRY_MS) return Date.now() + Number(text);
  throw new RestFormatError(`ibm-mq-md-expiry must be "unlimited" or milliseconds up to ${MAX_EXPIRY_MS}.`);
}

function readPersistence(text = 'nonPersistent'): boolean {
  if (/^(non)?persistent$/i.test(text)) return text.toLowerCase() === 'persistent';
  throw new RestFormatError('ibm-mq-md-persistence must be "persistent" or "nonPersistent".');
}

function readPriority(text = 'asDestination'): number | undefined {
  if (text.toLowerCase() === 'asdestination') return undefined;
  if (/^\d$/.test(text)) return Number(text);
  throw new RestFormatError('ibm-mq-md-priority must be "asDestination" or from 0 to 9.');
}

/** Throws a `RestFormatError`. As with IBM, only version 3 knows priority and properties. */
export function fromRest(
  headers: IncomingHttpHeaders,
  body: string | Buffer,
  version: RestVersion,
): MqMessage {
  const header = (name: string) => fromHeader(String(headers[`ibm-mq-${name}`] ?? '')).trim() || undefined;
  const [replyTo, replyToQueueManager] = header('md-replyto')?.split('@') ?? [];
  return {
    body,
    ...(version === 3 ? readUserProperties(header('usr') ?? '') : { properties: emptyRecord() }),
    messageId: readMessageId(header('md-messageid')),
    correlationId: readCorrelationId(header('md-correlationid'), version),
    replyTo: replyTo || undefined,
    replyToQueueManager: replyToQueueManager || undefined,
    persistent: readPersistence(header('md-persistence')),
    priority: version === 3 ? readPriority(header('md-priority')) : undefined,
    expiresAt: readExpiry(header('md-expiry')),
  };
}

/** Without `Content-Type`. A put cannot choose its message id, so give it none. */
export function toRestHeaders(message: MqMessage, version: RestVersion): Record<string, string> {
  const { messageId, correlationId, replyTo, replyToQueueManager, expiresAt, priority } = message;
  const headers = {
    'ibm-mq-md-messageId': messageId && writeMessageId(messageId, version),
    'ibm-mq-md-correlationId': correlationId && writeCorrelationId(correlationId, version),
    'ibm-mq-md-replyTo': replyTo && replyToQueueManager ? `${replyTo}@${replyToQueueManager}` : replyTo,
    'ibm-mq-md-persistence': message.persistent ? 'persistent' : 'nonPersistent',
    'ibm-mq-md-expiry': expiresAt ? String(Math.min(remainingMs(expiresAt), MAX_EXPIRY_MS)) : 'unlimited',
    'ibm-mq-md-priority': version === 3 ? priority?.toString() : undefined,
    'ibm-mq-usr': version === 3 ? writeUserProperties(message) : undefined,
  };
  const present = Object.entries(headers).flatMap(([name, value]) =>
    value ? [[name, toHeader(value)]] : [],
  );
  return Object.fromEntries(present);
}

/** The path below `restUrl`. Add `/message` or `/messagelist`. */
export function queuePath(queueManager: string, queue: string, version: RestVersion): string {
  return `/v${version}/messaging/qmgr/${encodeURIComponent(queueManager)}/queue/${encodeURIComponent(queue)}`;
}
