import type { Socket } from 'node:net';
import type { Tuning } from '../config.js';
import type { Handler } from '../server/reply.js';
import type { Books } from '../serving/books.js';
import type { Sessions } from '../sessions/sessions.js';
import { Link, type Primary } from './link.js';
import type { Report, Setup } from './messages.js';

const RESTART_AFTER_MS = 1000;

export interface ClusterParts {
  sessions: Sessions;
  books: Books;
  handle: Handler;
  /** Called when a follower has been replaced, and needs `publish`. */
  replaced(): void;
}

/** A stub's followers, of which there may be none. */
export class Cluster implements Primary {
  readonly handle: Handler;
  private readonly links: Link[];
  private turn = 0;

  constructor(
    setup: Setup,
    private readonly parts: ClusterParts,
  ) {
    this.handle = parts.handle;
    const config = { ...setup.config, mocks: [], sessions: [] };
    this.links = Array.from(
      { length: config.workers - 1 },
      (_, index) => new Link({ ...setup, config, workerIndex: setup.workerIndex + index + 1 }, this),
    );
  }

  get connections(): number {
    return this.links.reduce((sum, link) => sum + link.connections, 0);
  }

  /** Connections go to each process in turn. False means that this one is the primary's. */
  offer(socket: Socket): boolean {
    this.turn = (this.turn + 1) % (this.links.length + 1);
    const link = this.links[this.turn - 1];
    if (!link?.ready) return false;
    link.accept(socket);
    return true;
  }

  /** Afterwards the primary's counters and history hold all that any follower has answered. */
  async collect(): Promise<void> {
    await Promise.all(this.links.map((link) => link.collect()));
  }

  async publish(tuning: Tuning): Promise<void> {
    await Promise.all(this.links.map((link) => link.publish(this.parts.sessions.all.at(-1), tuning)));
  }

  stop(): void {
    for (const link of this.links.splice(0)) link.stop();
  }

  take({ sessionId, reading, lastError, counts, history }: Report): void {
    const { sessions, books } = this.parts;
    books.meter.absorb(reading);
    books.lastError = lastError ?? books.lastError;
    const session = sessions.byId(sessionId);
    if (history) session?.history.merge(history);
    if (!session || counts.length === 0) return;
    const calls = new Map(counts);
    for (const { state } of session.mocks) state.count += calls.get(state.id) ?? 0;
  }

  lost(link: Link, reason: string): void {
    this.parts.books.error(`Worker ${link.setup.workerIndex + 1} ended (${reason}), and is being replaced.`);
    setTimeout(() => {
      if (!this.links.includes(link)) return;
      this.links[this.links.indexOf(link)] = new Link(link.setup, this);
      this.parts.replaced();
    }, RESTART_AFTER_MS);
  }
}
