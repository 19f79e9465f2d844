import type { KeyValue } from '../manifest/syntax.js';
import type { ClientTls, TlsMaterial } from '../tls/material.js';

/** In the worker's working folder. A file, so that its secrets are in no command line or environment. */
export const SPEC_FILE = 'worker.json';

/** Holds a replica's index, from 0. It is not in the spec, so that all replicas can share one. */
export const REPLICA_VARIABLE = 'STUBCTL_REPLICA';

/** A worker's exit code when a port of its own is taken. */
export const EXIT_PORT_BUSY = 98;

/** A stub as seen from where the worker runs. */
export interface Peer {
  engine?: string;
  /** Its endpoints and values: `url`, `accessKey` and so on. */
  fields: Record<string, string>;
  tls?: ClientTls;
}

/** Everything that a worker is told. */
export interface WorkerSpec {
  stub: string;
  /** New with each start by `up`, and the same after a crash. */
  instance: string;
  module: string;
  config: unknown;
  /** The keys that can change while it runs, as the manifest has them. */
  tunables?: Record<string, KeyValue>;
  seed?: number;
  /** How many run. Absent for one. */
  replicas?: number;
  /** How often the stub was started before, since its data was made. Absent for never. */
  generation?: number;
  listen: { host: string; ports: Record<string, number> };
  control: { host: string; port: number; token: string };
  tls?: TlsMaterial;
  /** This stub and those that it depends on. */
  peers: Record<string, Peer>;
}

export type Stats = { [name: string]: number | string | boolean | Stats | undefined };

/** Over the last second. */
export interface Load {
  perSecond: number;
  addedP99Ms?: number;
  busy: number;
  backlog: number;
  saturated: boolean;
}

/** The answer to `GET /status` on the control port. */
export interface WorkerStatus {
  state: 'starting' | 'ready' | 'finished';
  stats: Stats;
  load?: Load;
  /** What `stubctl set` has changed. */
  changed?: { key: string; value: unknown; until?: string }[];
}
