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
  /** It may call addresses that are no stub's. */
  callsOut?: boolean;
}

/** A file for a server. A relative path is under its working folder; only a container takes an absolute one. */
export type FileNeed = { path: string } & (
  | { text: string }
  | { attachment: string; executable?: boolean }
  /** Left out where the stub's TLS has no such part. */
  | { tls: TlsRole }
  /** The variables of the stubs that it depends on, as `stubctl env` writes them. */
  | { variables: 'dotenv' | 'jmeter' | 'json' }
);

/** How to make an image that no registry has. */
export interface BuildNeed {
  /** The context, on this machine. The other paths are relative to it. */
  folder: string;
  dockerfile: string;
  /** What `.dockerignore` leaves of the folder. */
  paths: string[];
  args: Record<string, string>;
  target?: string;
}

/** A folder that outlives the process, beside its `data`. */
export interface VolumeNeed {
  name: string;
  /** In a container. */
  path: string;
  /** The variable that tells the process where it is. */
  variable: string;
  /** It is the environment's: every stub that names it gets the same one. */
  shared?: boolean;
}

/** A stub, or else any machine. A stub's port is given by name or number, and is by default its first. */
export interface ProbeAddress {
  host: string;
  port?: string | number;
}

/** Something to wait for. `label` is how the user wrote it. */
export type Probe = { label: string; timeoutMs: number } & (
  | { tcp: ProbeAddress }
  | { http: ProbeAddress; path: string; secure: boolean }
  /** As the process itself would name it. */
  | { file: string }
  /** A regular expression that a line of this stub's log must match. */
  | { log: string; stub: string }
  /** A stub that must finish. */
  | { exit: string }
);

/** Someone else's program: an image where the runtime has containers, and otherwise a command. */
export interface ServerNeed {
  program:
    | {
        /** With `build`, the tag to give it, which changes whenever the context does. */
        image: string;
        build?: BuildNeed;
        entrypoint?: string[];
        args?: string[];
        /** Runs it under an init process, so that a signal ends it even if it has no handler. */
        init?: boolean;
        pullHint?: string;
      }
    /** `folder` is where it runs, if not in its working folder. */
    | { command: string[]; folder?: string; missingHint?: string };
  env?: Record<string, string>;
  /**
   * It gets variables for its own endpoints and folders and for the stubs that it depends on, as they work from
   * where it runs. `{{ .NAME }}` in its `env`, its arguments and its file probes stands for one of them.
   */
  wired?: boolean;
  volumes?: VolumeNeed[];
  files?: FileNeed[];
  /** Where an image keeps its data, and the user id that must own it. By default `data` in the working folder. */
  data?: { path: string; uid?: number };
  /** Run inside the container until it exits with 0, before the worker starts. */
  readyCommand?: string[];
  /** It does a job and ends: exit 0 is `finished`, and it is never restarted. */
  runsOnce?: boolean;
  /** False leaves it down when it ends. */
  restart?: boolean;
  /** How to ask it to end (by default as its image says, or with SIGTERM), and how long it then has. */
  stop?: { signal?: NodeJS.Signals; graceMs: number };
  /** Passed before it starts. */
  waitOn?: Probe[];
  /** Passed before it counts as started. */
  ready?: Probe[];
  /** A run of tests fails if it dies. */
  abortOnError?: boolean;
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
