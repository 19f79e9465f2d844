import { decodeAmqp, headerSection } from '../wire/amqp.js';
import { withoutHeader, writeValues } from '../wire/amqp-sections.js';
import { type MqId, newId } from '../wire/ids.js';
import { DEFAULT_PRIORITY, MAX_PRIORITY, type MqMessage } from '../wire/message.js';

const SEQUENCES_PER_PRIORITY = 2 ** 48;

/** A message on a queue. Its bytes stay as the sender wrote them, with what a queue needs read out beside them. */
export class StoredMessage {
  /** Its place in the queue: by priority, then by arrival. */
  readonly rank: number;
  readonly messageId: MqId;
  readonly correlationId?: MqId;
  readonly priority: number;
  readonly persistent: boolean;
  readonly putAt: number;
  readonly expiresAt?: number;
  backoutCount: number;
  private selectable?: MqMessage;

  constructor(
    readonly sequence: number,
    readonly encoded: Buffer,
    message: MqMessage,
  ) {
    this.messageId = message.messageId ?? newId();
    this.correlationId = message.correlationId;
    this.priority = message.priority ?? DEFAULT_PRIORITY;
    this.persistent = message.persistent ?? false;
    this.putAt = message.putAt ?? Date.now();
    this.expiresAt = message.expiresAt;
    this.backoutCount = message.backoutCount ?? 0;
    this.rank = (MAX_PRIORITY - this.priority) * SEQUENCES_PER_PRIORITY + sequence;
  }

  get expired(): boolean {
    return this.expiresAt !== undefined && this.expiresAt <= Date.now();
  }

  /** Without the body, and kept, because a selector may ask again and again. */
  get fields(): MqMessage {
    this.selectable ??= { ...decodeAmqp(this.encoded), body: '' };
    return this.selectable;
  }

  read(): MqMessage {
    const { messageId, priority, putAt, expiresAt, backoutCount } = this;
    return { ...decodeAmqp(this.encoded), messageId, priority, putAt, expiresAt, backoutCount };
  }

  /** With the delivery count and the time to live as they are now. */
  forDelivery(): Buffer {
    if (this.backoutCount === 0 && this.expiresAt === undefined) return this.encoded;
    return Buffer.concat([writeValues([headerSection(this)]), withoutHeader(this.encoded)]);
  }
}

export const messageKey = ({ hex }: MqId) => `m${hex}`;
export const correlationKey = ({ hex }: MqId) => `c${hex}`;

/** Under which an index files it. */
export function keysOf({ messageId, correlationId }: StoredMessage): string[] {
  return correlationId ? [correlationKey(correlationId), messageKey(messageId)] : [messageKey(messageId)];
}

export interface Selector {
  /** A key that every match has, so that no other message is looked at. */
  key?: string;
  matches(message: StoredMessage): boolean;
}

export const EVERYTHING: Selector = { matches: () => true };
