import { randomBytes } from 'node:crypto';
import { suggest } from '../../../base/suggest.js';
import { sameSecret } from '../../../worker/token.js';
import type { WorkerContext } from '../../../worker/worker.js';
import type { EngineConfig } from '../config.js';
import type { MqMessage } from '../wire/message.js';
import { MqError, REASON } from '../wire/reasons.js';
import { Queue } from './queue.js';
import type { Store } from './store.js';
import type { StoredMessage } from './stored.js';
import type { Transaction } from './transaction.js';

/** As IBM's JMS writes a queue: `queue://QM1/NAME?options`, where the queue manager may be empty. */
const QUEUE_URI = /^queue:\/\/(?:[^/]*\/)?([^?]*)/;

/** The queues, and all that is the same for every protocol. */
export class QueueManager {
  readonly queues = new Map<string, Queue>();
  refused = 0;
  lastError?: string;

  constructor(
    readonly config: EngineConfig,
    readonly store: Store,
    private readonly reporting: Pick<WorkerContext, 'log' | 'meter'>,
  ) {
    for (const definition of config.definitions)
      this.queues.set(definition.name, new Queue(definition, store));
    this.recover();
  }

  admits(user: string, password: string): boolean {
    return this.config.accounts.some((known) => known.user === user && sameSecret(password, known.password));
  }

  queue(address: string): Queue {
    const queue = this.queues.get(address) ?? this.queues.get(QUEUE_URI.exec(address)?.[1] ?? '');
    if (queue) return queue;
    const name = address.slice(0, 100);
    const known = this.config.definitions.map((definition) => definition.name);
    const advice = name.startsWith('AMQ.') ? 'A temporary queue ends with its maker.' : suggest(name, known);
    throw new MqError(REASON.UNKNOWN_OBJECT_NAME, `There is no queue "${name}". ${advice}`);
  }

  createTemporary(): Queue {
    const name = `AMQ.${randomBytes(8).toString('hex').toUpperCase()}`;
    const queue = new Queue({ name, ...this.config.limits }, this.store, true);
    this.queues.set(name, queue);
    return queue;
  }

  deleteTemporary(queue: Queue): void {
    this.queues.delete(queue.name);
    queue.delete();
  }

  /** `encoded` is `message` as AMQP. Throws an `MqError` at a limit. */
  put(queue: Queue, encoded: Buffer, message: MqMessage, transaction?: Transaction): void {
    const startedAt = performance.now();
    queue.checkSize(Buffer.byteLength(message.body));
    queue.checkRoom();
    // A queue that nobody uses still holds what has expired on it.
    if (!this.store.hasRoom(encoded)) for (const other of this.queues.values()) other.dropExpired();
    this.store.checkRoom(encoded);
    const stored = this.store.create(encoded, message);
    queue.reserve(stored);
    if (transaction)
      transaction.add(
        () => queue.commit(stored),
        () => queue.discard(stored),
      );
    else queue.commit(stored);
    this.reporting.meter.done(0, performance.now() - startedAt);
  }

  /** For a held message that its consumer calls invalid. No limit applies, since nobody could be told. */
  deadLetter(from: Queue, message: StoredMessage): void {
    const to = this.queue(this.config.deadLetterQueue);
    if (message.expired) {
      from.release(message);
      return;
    }
    from.acknowledge(message);
    if (from === to) return;
    const moved = this.store.create(message.encoded, message.read());
    to.reserve(moved);
    to.commit(moved);
  }

  /** A client was refused. A load test repeats its mistakes, so only a new one is logged. */
  noteRefusal(sentence: string): void {
    this.refused++;
    this.reporting.meter.error();
    if (sentence !== this.lastError) this.reporting.log.warn(sentence);
    this.lastError = sentence;
  }

  private recover(): void {
    const unlisted = new Set<string>();
    for (const [name, message] of this.store.recover()) {
      const queue = this.queues.get(name);
      if (!queue) unlisted.add(name);
      queue?.reserve(message);
      queue?.release(message);
    }
    for (const name of unlisted)
      this.reporting.log.warn(
        `${name} is no longer in the manifest. Its persistent messages are kept for its return.`,
      );
  }
}
