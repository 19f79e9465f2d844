import { Agent } from 'node:http';
import type { Duplex } from 'node:stream';
import { inspect } from 'node:util';
import type { Link } from './link.js';
import { PendingStream } from './pending-stream.js';

/** For calls, and again for relays. sshd allows ten commands at once by default. */
export const SCARCE_STREAMS = 4;

/** Carries HTTP over a link's streams, and uses each for many calls. */
export class LinkAgent extends Agent {
  private readonly streams = new Set<Duplex>();
  private closed = false;

  constructor(private readonly link: Link) {
    super({ keepAlive: true, maxSockets: link.scarce ? SCARCE_STREAMS : Number.POSITIVE_INFINITY });
  }

  /** node:http counts a stream against `maxSockets` only once it has it, so it gets one at once, to be joined later. */
  override createConnection(): Duplex {
    const stream = new PendingStream(this.link.dial());
    this.streams.add(stream.on('close', () => this.streams.delete(stream)));
    if (this.closed) stream.destroy();
    return stream;
  }

  /** The default calls methods that only a TCP socket has. */
  override keepSocketAlive(): boolean {
    return true;
  }

  /** Also ends the streams that were taken over by an upgrade, which an agent forgets. */
  override destroy(): void {
    this.closed = true;
    for (const stream of this.streams) stream.destroy();
  }

  /** docker-modem prints each request's options to any depth, whether or not it is debugging. */
  [inspect.custom](): string {
    return 'LinkAgent';
  }
}
