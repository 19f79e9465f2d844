import type { TlsPlan, TlsRole } from '../tls/material.js';

export interface PortNeed {
  number: number | 'auto';
  /** The port that an image's server listens on, whatever it is published as. */
  inside?: number;
}

/** An address that is known only once the port is: `{ port: 'api', pattern: 'http://{host}:{port}' }`. */
export interface Endpoint {
  port: string;
  pattern: string;
}

/** Our own code for a stub. Beside a server it is the companion that prepares it, probes it and counts. */
export interface WorkerNeed {
  /** The `NAME` of a `NAME.worker.ts`. */
  module: string;
  /** Plain JSON, handed to the module's `start`. */
  config: unknown;
  /** Optional npm packages, as `name@version`, that a container must have installed. */
  packages?: string[];
}

/** A file for a server. A relative path is under its working folder; only a container takes an absolute one. */
export type FileNeed = { path: string } & (
  | { text: string }
  | { attachment: string }
  /** Left out where the stub's TLS has no such part. */
  | { tls: TlsRole }
  /** The variables of the stubs that it depends on, as `stubctl env` writes them. */
  | { variables: 'dotenv' | 'jmeter' | 'json' }
);

/** Someone else's program: an image where the runtime has containers, and otherwise a command. */
export interface ServerNeed {
  program:
    | { image: string; args?: string[]; pullHint?: string }
    | { command: string[]; missingHint?: string };
  env?: Record<string, string>;
  files?: FileNeed[];
  /** Where an image keeps its data, and the user id that must own it. By default `data` in the working folder. */
  data?: { path: string; uid?: number };
  /** Run inside the container until it exits with 0, before the worker starts. */
  readyCommand?: string[];
  /** It does a job and ends: exit 0 is `finished`, and it is never restarted. */
  runsOnce?: boolean;
}

/**
 * All that a runtime must provide for one stub, as plain data. Its worker and its server each get a working
 * folder that holds the stub's attachments and a `data` folder, which outlives them.
 */
export interface Needs {
  engine?: string;
  worker?: WorkerNeed;
  server?: ServerNeed;
  /** The server's ports if there is one, and otherwise the worker's. */
  ports?: Record<string, PortNeed>;
  /** Shown by `status`, so never secret. `amqpUrl` becomes `STUB_<NAME>_AMQP_URL`. */
  endpoints?: Record<string, Endpoint | string>;
  /** Credentials and the like, named the same way. Only `env` shows them. */
  values?: Record<string, string>;
  tls?: TlsPlan;
  readyTimeoutMs?: number;
  /** What to change if `report` finds it saturated, as a sentence. */
  whenSaturated?: string;
  /** A command to show after `up`. `{url}` stands for that endpoint. */
  tryIt?: string;
}
