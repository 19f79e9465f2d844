// What the control routes `GET /queues` and `GET /messages` answer, the same on every engine.
import { UsageError } from '../../base/errors.js';
import { idText } from './wire/ids.js';
import type { MqMessage, PropertyValue } from './wire/message.js';

const DEFAULT_LIMIT = 20;
const MAX_LIMIT = 200;
const SHOWN_BYTES = 16 * 1024;

export function messagesQuery({ searchParams }: URL): { queue: string; limit: number } {
  const queue = searchParams.get('queue');
  const limit = Number(searchParams.get('limit') ?? DEFAULT_LIMIT);
  if (!queue) throw new UsageError('Name a queue: /messages?queue=NAME.');
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_LIMIT)
    throw new UsageError(`"limit" must be from 1 to ${MAX_LIMIT}.`);
  return { queue, limit };
}

function plain(value: PropertyValue): unknown {
  if (Buffer.isBuffer(value)) return value.toString('hex');
  return typeof value === 'bigint' ? String(value) : value;
}

export function messageView(message: MqMessage) {
  const { messageId, correlationId, replyTo, persistent, priority, putAt, expiresAt, backoutCount } = message;
  const bytes = Buffer.from(message.body);
  const encoding = typeof message.body === 'string' ? 'utf8' : 'base64';
  return {
    messageId: messageId && idText(messageId),
    correlationId: correlationId && idText(correlationId),
    ...{ replyTo, persistent, priority, putAt, expiresAt, backoutCount, encoding },
    properties: Object.fromEntries(
      Object.entries(message.properties).map(([name, value]) => [name, plain(value)]),
    ),
    bytes: bytes.length,
    body: bytes.toString(encoding, 0, SHOWN_BYTES),
    truncated: bytes.length > SHOWN_BYTES,
  };
}
