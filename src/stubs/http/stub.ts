import type { Socket } from 'node:net';
import { oneAtATime } from '../../base/concurrency.js';
import { messageOf } from '../../base/errors.js';
import type { Stats } from '../../worker/spec.js';
import type { WorkerContext } from '../../worker/worker.js';
import type { Administered } from './admin/admin.js';
import { Cluster } from './cluster/cluster.js';
import type { HttpConfig, Tuning } from './config.js';
import { Recorder } from './proxy/recorder.js';
import type { Front } from './server/front.js';
import { Answerer } from './serving/answerer.js';
import { Books } from './serving/books.js';
import { Dispatcher } from './serving/dispatcher.js';
import { createFront } from './serving/front.js';
import { Sessions } from './sessions/sessions.js';
import { Store } from './sessions/store.js';

/** What traffic changes is stored this often; what the admin API changes, at once. */
const STORE_EVERY_MS = 5000;

/** One running `http` stub, less its ports. */
export class HttpStub implements Administered {
  readonly sessions: Sessions;
  readonly recorder = new Recorder();
  readonly replicated: boolean;
  private readonly books: Books;
  private readonly answerer: Answerer;
  private readonly dispatcher: Dispatcher;
  private readonly front: Front;
  private readonly cluster: Cluster;
  private readonly store: Store;
  private tuning: Tuning;
  private changes = 0;
  private readonly inTurn = oneAtATime();
  private storing?: NodeJS.Timeout;

  constructor(
    config: HttpConfig,
    private readonly context: WorkerContext,
  ) {
    const { seed, tls, log, meter, file, dataDir, replica } = context;
    // Counted across replicas, so that no two processes draw the same seeded data.
    const workerIndex = replica.index * config.workers;
    const books = new Books(meter, log);
    const sessions = new Sessions(config.history, {
      seed,
      workerIndex,
      file,
      record: this.recorder.record,
    });
    const around = { seed, workerIndex, sessions, books };
    this.sessions = sessions;
    this.replicated = replica.count > 1;
    this.books = books;
    this.tuning = { delay: config.delay, fault: config.fault };
    this.answerer = new Answerer(config, around);
    this.dispatcher = new Dispatcher(config, this.answerer, around);
    meter.gauges = { backlog: () => this.dispatcher.queued };
    const { handle } = this.dispatcher;
    this.front = createFront(config, tls, handle, books);
    this.store = new Store(dataDir, config, sessions, this.recorder);
    const replaced = () => this.inBackground(() => this.cluster.publish(this.tuning));
    this.cluster = new Cluster(
      { config, tls, seed, workerIndex, folder: file('.') },
      { sessions, books, handle, replaced },
    );
  }

  async open(): Promise<void> {
    await this.store.open();
    await this.cluster.publish(this.tuning);
    this.storing = setInterval(() => this.inBackground(() => this.save()), STORE_EVERY_MS);
  }

  accept(socket: Socket): void {
    if (!this.cluster.offer(socket)) this.front.accept(socket);
  }

  exclusively<T>(changes: boolean, work: () => T): Promise<Awaited<T>> {
    return this.inTurn(async (): Promise<Awaited<T>> => {
      await this.cluster.collect();
      const result = await work();
      if (!changes) return result;
      this.changes++;
      await this.cluster.publish(this.tuning);
      await this.save();
      return result;
    });
  }

  tune(tuning: Tuning): Promise<void> {
    return this.exclusively(true, () => {
      this.tuning = tuning;
      this.answerer.tune(tuning);
    });
  }

  async stats(): Promise<Stats> {
    await this.cluster.collect();
    const { done, faults, missed, errors } = this.context.meter.counts;
    return {
      requests: done,
      unmatched: this.dispatcher.misses.count,
      faults,
      refused: missed,
      errors: errors - this.dispatcher.misses.count,
      // Replicas' counters are added up, and they all have the same mocks.
      mocks: this.context.replica.index > 0 ? undefined : (this.sessions.all.at(-1)?.mocks.length ?? 0),
      connections: this.front.connections + this.cluster.connections,
      recorded: this.recorder.count || undefined,
      notRecorded: this.recorder.dropped || undefined,
      lastError: this.books.lastError,
    };
  }

  async stop(): Promise<void> {
    clearInterval(this.storing);
    this.front.close();
    await this.exclusively(false, () => this.save());
    this.cluster.stop();
  }

  private save(): Promise<void> {
    return this.store.save(`${this.changes} ${this.context.meter.counts.done}`);
  }

  private inBackground(work: () => Promise<void>): void {
    this.exclusively(false, work).catch((error: unknown) => this.books.error(messageOf(error)));
  }
}
