import { EventEmitter, once } from 'node:events';
import type { Peer } from '../../../../worker/spec.js';
import { backOff } from '../back-off.js';
import {
  type Connect,
  type Consumer,
  isBroken,
  type Message,
  type Put,
  type Transport,
  type Wanted,
} from '../transport.js';
import { RestClient } from './client.js';

const POLLERS = 8;
/** A get that is cut short may lose its message, so a stop waits this long for the last ones. */
const POLL_MS = 1000;
/** About a minute of back-off. */
const MOST_ATTEMPTS = 20;

/** REST has no transactions: a message is gone from its queue once it is got, and a commit only frees its place. */
class RestConnection implements Transport {
  private readonly pollers: Promise<void>[] = [];
  private readonly changes = new EventEmitter().setMaxListeners(0);
  private consuming = true;

  constructor(
    private readonly client: RestClient,
    private readonly lost: (error: Error) => void,
  ) {}

  readonly put: Put = (to, message) => this.client.put(to, message);

  get(queue: string, wanted?: Wanted) {
    return this.client.get(queue, wanted);
  }

  async consume({ queue, concurrency, receive }: Consumer): Promise<void> {
    let free = concurrency - 1;
    const release = async () => {
      free++;
      this.changes.emit('change');
    };
    const deliver = (message: Message | undefined) =>
      message ? receive({ message, put: this.insist, putAtOnce: this.insist, commit: release }) : release();
    const poll = async () => {
      while (this.consuming) {
        if (free === 0) await once(this.changes, 'change');
        else {
          free--;
          deliver(await this.get(queue, { waitMs: POLL_MS }));
        }
      }
    };
    deliver(await this.get(queue));
    for (let count = 0; count < POLLERS; count++) this.pollers.push(poll().catch(this.lost));
  }

  async stopConsuming(): Promise<void> {
    this.consuming = false;
    this.changes.emit('change');
    await Promise.all(this.pollers);
  }

  close(): Promise<void> {
    return this.stopConsuming();
  }

  /** The queue manager will not give the request out again, so its reply has to outlast an outage. */
  private readonly insist: Put = async (to, message) => {
    for (let attempt = 0; ; attempt++) {
      try {
        return await this.put(to, message);
      } catch (error) {
        if (!isBroken(error) || attempt === MOST_ATTEMPTS) throw error;
        await backOff(attempt);
      }
    }
  };
}

export function restConnector(peer: Peer): Connect {
  const client = new RestClient(peer);
  return async (lost) => new RestConnection(client, lost);
}
