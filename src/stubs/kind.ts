import type { z } from 'zod';
import type { KindSyntax } from '../manifest/syntax.js';
import type { Needs } from './needs.js';

export interface PlanContext {
  name: string;
  containers: boolean;
  /** Whether its ports can be reached from other machines. An admin API must then ask for a token. */
  exposed: boolean;
  /** Letters and digits that stay the same for this stub and label for as long as the environment's data does. */
  secret(label: string, length: number): string;
}

/** One sort of stub. It says what it needs, and never touches Docker, SSH or the terminal. */
export interface Kind<Keys extends z.ZodRawShape = z.ZodRawShape, Config = unknown>
  extends KindSyntax<Keys, Config> {
  /**
   * Pure. Called only for stubs that are about to start, so it throws a `UsageError`
   * for what forbids a start yet leaves the manifest valid, such as a licence that is not accepted.
   */
  plan(config: Config, context: PlanContext): Needs;
}

/** Infers `declared` from `keys`, and `config` from what `load` returns. */
export function defineKind<Keys extends z.ZodRawShape, Config>(kind: Kind<Keys, Config>): Kind<Keys, Config> {
  return kind;
}
