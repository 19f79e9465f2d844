import { formatBytes } from '../../../base/units.js';
import { decodeAmqp } from '../wire/amqp.js';
import type { MqMessage } from '../wire/message.js';
import { MqError, REASON } from '../wire/reasons.js';
import type { Journal } from './journal.js';
import { StoredMessage } from './stored.js';

/** Roughly what a message costs in memory beside its own bytes. */
const OVERHEAD_BYTES = 600;

/** What all queues share: the order of arrival, the limit on memory, and the journal. */
export class Store {
  private lastSequence = 0;
  private usedBytes = 0;

  constructor(
    private readonly journal: Journal,
    private readonly maxBytes: number,
  ) {}

  /** The persistent messages of earlier runs, each with the name of its queue. */
  *recover(): Iterable<[string, StoredMessage]> {
    for (const { put, queue, id, putAt, expiresAt, backouts, encoded } of this.journal.live.values()) {
      this.lastSequence = Math.max(this.lastSequence, put);
      const sent = decodeAmqp(encoded);
      const message = { ...sent, messageId: sent.messageId ?? { hex: id }, putAt, expiresAt };
      yield [queue, new StoredMessage(put, encoded, { ...message, backoutCount: backouts })];
    }
  }

  create(encoded: Buffer, message: MqMessage): StoredMessage {
    return new StoredMessage(++this.lastSequence, encoded, message);
  }

  hasRoom(encoded: Buffer): boolean {
    return this.usedBytes + encoded.length <= this.maxBytes;
  }

  checkRoom(encoded: Buffer): void {
    if (this.hasRoom(encoded)) return;
    const sentence = `The queues have reached ${formatBytes(this.maxBytes)} in all. Read them, or raise "maxStorage".`;
    throw new MqError(REASON.Q_SPACE_NOT_AVAILABLE, sentence);
  }

  reserve({ encoded }: StoredMessage): void {
    this.usedBytes += encoded.length + OVERHEAD_BYTES;
  }

  keep(queue: string, message: StoredMessage): void {
    if (!message.persistent) return;
    const { sequence, messageId, putAt, expiresAt, backoutCount, encoded } = message;
    this.journal.add({
      put: sequence,
      queue,
      id: messageId.hex,
      putAt,
      expiresAt,
      backouts: backoutCount,
      encoded,
    });
  }

  noteBackout({ sequence, backoutCount }: StoredMessage): void {
    if (this.journal.live.has(sequence)) this.journal.add({ backedOut: sequence, backouts: backoutCount });
  }

  forget({ sequence, encoded }: StoredMessage): void {
    this.usedBytes -= encoded.length + OVERHEAD_BYTES;
    if (this.journal.live.has(sequence)) this.journal.add({ gone: sequence });
  }

  /** Call it before telling a client anything. */
  flush(): void {
    this.journal.flush();
  }
}
