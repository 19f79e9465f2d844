import { setImmediate, setTimeout as sleep } from 'node:timers/promises';
import type { Channel } from './channel.js';
import type { RawMessage } from './descriptor.js';

/** A get that waits holds up every other call, so it waits only while nothing else is under way. */
const IDLE_WAIT_MS = 100;
export const POLL_MS = 2;
const GROW_AGAIN_AFTER_MS = 10_000;

interface Surroundings {
  connect(): Promise<Channel>;
  deliver(message: RawMessage, channel: Channel, done: () => void): void;
  isIdle(): boolean;
  isStopped(): boolean;
}

/**
 * Gets messages from one queue, each under a syncpoint of its own. A connection has only one, so there is
 * a connection for every request that waits out a delay. They are made as needed, and then kept.
 */
export class UnitPool {
  private readonly free: Channel[] = [];
  private size = 0;
  private growAtMs = 0;

  constructor(
    private readonly queue: string,
    private readonly concurrency: number,
    private readonly surroundings: Surroundings,
  ) {}

  async grow(): Promise<void> {
    const channel = await this.surroundings.connect();
    channel.open(this.queue);
    this.size++;
    this.free.push(channel);
  }

  async run(): Promise<void> {
    const { deliver, isIdle, isStopped } = this.surroundings;
    while (!isStopped()) {
      const channel = this.free.at(-1);
      if (!channel) {
        await this.makeRoom();
        continue;
      }
      const waitMs = isIdle() ? IDLE_WAIT_MS : 0;
      const message = channel.get(this.queue, { waitMs, syncpoint: true });
      if (message) {
        this.free.pop();
        deliver(message, channel, () => this.free.push(channel));
      }
      await (message || waitMs > 0 ? setImmediate() : sleep(POLL_MS));
    }
  }

  /** A queue manager may limit our connections. Those that we have then do the work. */
  private async makeRoom(): Promise<void> {
    if (this.size >= this.concurrency || performance.now() < this.growAtMs) return sleep(POLL_MS);
    await this.grow().catch((error: Error) => {
      this.growAtMs = performance.now() + GROW_AGAIN_AFTER_MS;
      console.error(`Connection ${this.size + 1} was refused, so fewer do the work. ${error.message}`);
    });
  }
}
