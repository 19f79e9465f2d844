import { join } from 'node:path';
import type { Logger } from 'pino';
import { listenOn } from './listen.js';
import { Meter } from './meter.js';
import { replicaOf } from './replica.js';
import type { WorkerSpec } from './spec.js';
import type { WorkerContext } from './worker.js';

export interface Surroundings {
  /** The working folder. */
  folder: string;
  log: Logger;
  signal: AbortSignal;
  finish(): void;
}

function planned<T>(values: Record<string, T>, name: string): T {
  const value = values[name];
  if (value === undefined) throw new Error(`The plan does not provide "${name}".`);
  return value;
}

export function createContext(
  spec: WorkerSpec,
  { folder, log, signal, finish }: Surroundings,
): WorkerContext {
  return {
    name: spec.stub,
    instance: spec.instance,
    seed: spec.seed,
    replica: replicaOf(spec, process.env),
    tls: spec.tls,
    log,
    signal,
    finish,
    meter: new Meter(),
    dataDir: join(folder, 'data'),
    file: (attachment) => join(folder, attachment),
    peer: (stub) => planned(spec.peers, stub),
    listen: (server, port) => listenOn(server, spec.listen.host, planned(spec.listen.ports, port)),
  };
}
