import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Server } from 'node:net';
import type { Logger } from 'pino';
import type { TlsMaterial } from '../tls/material.js';
import type { Meter } from './meter.js';
import type { Replica } from './replica.js';
import type { Peer, Stats } from './spec.js';

export interface WorkerContext {
  name: string;
  /** New with each start by `up`, and the same after a crash: progress stored under another is an old run's. */
  instance: string;
  /** From the manifest's `seed` and the stub's name, and so the same in every replica. */
  seed?: number;
  replica: Replica;
  log: Logger;
  meter: Meter;
  /** Kept across restarts and `down`, until `down --volumes`. */
  dataDir: string;
  tls?: TlsMaterial;
  /** Aborted when the worker is told to stop, also while it is still starting. */
  signal: AbortSignal;
  /** The path of a file by the name that `Source.attach` gave. */
  file(attachment: string): string;
  /** A stub that this one depends on. A companion finds its server under the stub's own name. */
  peer(stub: string): Peer;
  /** Listens on one of the ports that the plan named. */
  listen(server: Server, port: string): Promise<void>;
  /** The job is done. The worker stays, to answer for its counters. */
  finish(): void;
}

/** A returned value is sent as JSON. A route that streams writes to `response` itself and returns nothing. */
export type ControlRoute = (url: URL, request: IncomingMessage, response: ServerResponse) => unknown;

export interface RunningWorker<Tuning = never> {
  /** Counters for `status`. `lastError` is shown prominently. */
  stats(): Stats | Promise<Stats>;
  /** Takes all of the kind's `tunable` keys at once, as their schemas give them, and drops no connection. */
  tune?(tuning: Tuning): void | Promise<void>;
  /** More of the control API, by method and path: `'GET /queues'`. A path that ends in `/` takes all below it. */
  routes?: Record<string, ControlRoute>;
  stop(): Promise<void>;
}

/** What a `NAME.worker.ts` exports as `start`. It resolves once the stub really answers. */
export type StartWorker<Config, Tuning = never> = (
  config: Config,
  context: WorkerContext,
) => Promise<RunningWorker<Tuning>>;
