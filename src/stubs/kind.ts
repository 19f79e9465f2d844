import type { z } from 'zod';
import { UsageError } from '../base/errors.js';
import type { KindSyntax } from '../manifest/syntax.js';
import type { Needs } from './needs.js';
import { CERTIFICATE_FIELDS } from './references.js';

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

/** Infers `declared` from `keys`, and `config` from what `load` returns. By default its `fields` follow from its `plan`. */
export function defineKind<Keys extends z.ZodRawShape, Config>(kind: Kind<Keys, Config>): Kind<Keys, Config> {
  const fields: Kind<Keys, Config>['fields'] = (config, context) => {
    try {
      const { endpoints, values, tls } = kind.plan(config, { ...context, exposed: true, secret: () => '' });
      return Object.keys({ ...endpoints, ...values, ...(tls && CERTIFICATE_FIELDS) });
    } catch (error) {
      // It cannot start, and `up` says why.
      if (error instanceof UsageError) return undefined;
      throw error;
    }
  };
  return { fields, ...kind };
}
