import type { z } from 'zod';
import type { Source } from './source.js';

export type Declared<Keys extends z.ZodRawShape> = z.output<z.ZodObject<Keys>>;

export interface LoadContext {
  name: string;
  /** Whether the runtime runs containers, which is what `engine: auto` depends on. */
  containers: boolean;
  /** How many copies run. With more than one, `load` refuses whatever could not be exact across them. */
  replicas: number;
  /** The names of the endpoints and values of a stub that this one depends on. Undefined if they cannot be known. */
  fieldsOf(stub: string): string[] | undefined;
  /** The names of all stubs, and of those that this one depends on. */
  stubs: string[];
  dependsOn: string[];
  /** What a stub that this one refers to has loaded. Undefined if that stub has problems of its own. */
  configOf<Config>(
    kind: { name: string; load(...args: never[]): Loading<Config> },
    stub: string,
  ): Config | undefined;
}

/** A key's value as the user wrote it, and as its schema gave it. Both are absent for a key that is not set. */
export interface KeyValue {
  written?: unknown;
  value?: unknown;
}

/** Undefined once a problem is noted. */
export type Loading<Config> = Config | undefined | Promise<Config | undefined>;

/** How a kind is written in a manifest. */
export interface KindSyntax<Keys extends z.ZodRawShape = z.ZodRawShape, Config = unknown> {
  name: string;
  description: string;
  /** Its own keys, each with a `.describe()`, from which the JSON Schema and the reference are made. */
  keys: Keys;
  /** Keys (dotted, if nested) that name another stub, and the kind it must be. They imply `dependsOn`. */
  references?: Record<string, string>;
  /** The stubs that its values mention in other ways. They imply `dependsOn` too. */
  mentions?(stub: Source, stubs: string[]): { to: string; source: Source }[];
  /** The names of its endpoints and values. */
  fields?(config: Config, context: { name: string; containers: boolean }): string[] | undefined;
  /** It starts after every stub that does not wait for it, and is told all their endpoints. */
  dependsOnAll?: boolean;
  /** The keys that can change while it runs. See `RunningWorker.tune`. */
  tunable?: string[];
  /** Whether it takes `replicas` above 1, or else why not, as a sentence. By default it does not. */
  replicable?: true | { whyNot: string };
  /** Keys that hold a port. */
  portKeys?: string[];
  /** Reads the files that the stub names, and checks what a schema cannot. The result must be plain JSON. */
  load(declared: Declared<Keys>, source: Source, context: LoadContext): Loading<Config>;
}
