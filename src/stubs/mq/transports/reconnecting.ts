import type { Logger } from 'pino';
import { messageOf } from '../../../base/errors.js';
import { backOff } from './back-off.js';
import {
  broken,
  type Connect,
  type Consumer,
  type Destination,
  type Message,
  type Transport,
  type Wanted,
} from './transport.js';

/** A connection that fails sooner than this does not start the back-off afresh. */
const HEALTHY_AFTER_MS = 5000;

/** Keeps one connection and its consumers alive. While it has none, a call fails at once with reason 2009. */
export class ReconnectingTransport implements Transport {
  private readonly consumers: Consumer[] = [];
  private readonly closing = new AbortController();
  private current?: Transport;
  private connectedAtMs = 0;
  private attempts = 0;
  reconnects = 0;
  /** Why it is not connected. */
  outage?: string;

  constructor(
    private readonly connect: Connect,
    private readonly log: Pick<Logger, 'info' | 'warn'>,
  ) {}

  async open(): Promise<void> {
    let failure: Error | undefined;
    let connection: Transport | undefined;
    connection = await this.connect((error) => {
      failure ??= error;
      if (connection && connection === this.current) void this.recover(connection, error);
    });
    try {
      for (const consumer of [...this.consumers]) await connection.consume(consumer);
      if (failure) throw failure;
      this.closing.signal.throwIfAborted();
    } catch (error) {
      await connection.close();
      throw error;
    }
    this.current = connection;
    this.connectedAtMs = performance.now();
    this.outage = undefined;
  }

  async put(to: Destination, message: Message): Promise<void> {
    await this.connection.put(to, message);
  }

  async get(queue: string, wanted?: Wanted): Promise<Message | undefined> {
    return this.connection.get(queue, wanted);
  }

  async consume(consumer: Consumer): Promise<void> {
    await this.connection.consume(consumer);
    this.consumers.push(consumer);
  }

  async stopConsuming(): Promise<void> {
    this.consumers.length = 0;
    await this.current?.stopConsuming();
  }

  async close(): Promise<void> {
    const { current } = this;
    this.closing.abort();
    this.current = undefined;
    await current?.close();
  }

  private get connection(): Transport {
    if (!this.current) throw broken(this.outage ?? 'The transport is closed.');
    return this.current;
  }

  private async recover(lost: Transport, error: Error): Promise<void> {
    this.current = undefined;
    this.note(error);
    if (performance.now() - this.connectedAtMs > HEALTHY_AFTER_MS) this.attempts = 0;
    await lost.close();
    while (await backOff(this.attempts++, this.closing.signal)) {
      try {
        await this.open();
        this.reconnects++;
        return this.log.info('Connected again.');
      } catch (failure) {
        this.note(failure);
      }
    }
  }

  private note(error: unknown): void {
    const outage = messageOf(error);
    if (outage !== this.outage) this.log.warn(`${outage} Reconnecting.`);
    this.outage = outage;
  }
}
