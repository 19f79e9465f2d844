import { UsageError } from '../base/errors.js';
import type { Entry } from '../runtimes/docker/spec/files.js';
import type { Image } from './images.js';
import type { Unit } from './units.js';

/** The folder of an export that is for its owner alone. */
export const SECRETS = 'secrets';

export const MODE = { open: 0o644, secret: 0o600 };

/** An environment as containers, with nothing left to decide. */
export interface Blueprint {
  name: string;
  units: Unit[];
  /** The plain worker image, which also prepares and waits for the others. */
  helper: Image;
  subnet?: string;
}

export interface Rendering {
  /** With paths relative to the export's folder. */
  files: Entry[];
  /** What will behave otherwise than under `up`. */
  notes: string[];
}

/** An engine that an environment can be written for. */
export interface Target {
  name: string;
  /** Replaces the manifest's. */
  bind?: string;
  /** The name by which users will reach the machine, if it is not their own. */
  remoteHost?: string;
  /** For an engine on which each stub has one address of its own, whatever its replicas. */
  hostOf?(stub: string): string;
  render(blueprint: Blueprint): Rendering;
  /** The commands that start the export in this folder. */
  steps(folder: string): string[];
}

export function refuse(stub: string, reason: string): never {
  throw new UsageError(`"${stub}" cannot be exported: ${reason}`);
}
