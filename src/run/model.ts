// A manifest's suites, states and matrix, once they are checked.
import type { Variables } from '../environment/variables.js';
import type { Attachment } from '../manifest/attachment.js';
import type { Manifest } from '../manifest/load.js';
import type { ManifestFile } from '../manifest/locate.js';
import type { Kind } from '../stubs/kind.js';
import type { Probe, VolumeNeed } from '../stubs/needs.js';
import { OWN_FOLDER } from '../stubs/references.js';
import type { ProgramConfig } from '../stubs/service/program.js';

export const DEFAULT_TIMEOUT_MS = 3_600_000;

export const RESULTS_VOLUME: VolumeNeed = {
  name: 'results',
  path: `${OWN_FOLDER}/results`,
  variable: 'STUBCTL_RESULTS',
  shared: true,
};

/** Something to run against an environment: on this machine, in a container on its network, or in this process. */
export type Step = { label: string; folder: string; env: Variables } & (
  | { command: string[] }
  | { container: ProgramConfig; attachments: Attachment[] }
  | { checks: string[] }
);

export interface Suite {
  name: string;
  test?: Step;
  /** With what they depend on. */
  stubs: string[];
  state?: string;
  waitOn: Probe[];
  before: Step[];
  after: Step[];
  env: Variables;
  timeoutMs: number;
  tags: string[];
  skip: boolean;
  only: boolean;
  allowFailure: boolean;
}

export interface State {
  name: string;
  parent?: State;
  /** With its parent's, and what they depend on. */
  stubs: string[];
  setup: Step[];
  /** Absolute paths of files. */
  inputs: string[];
  env: Variables;
  timeoutMs: number;
}

/** The names of one value of each of the matrix's dimensions. */
export interface Combination {
  variables?: string;
  manifest?: string;
  tester?: string;
}

/** The manifest as one set of variables and one of the matrix's manifests make it. */
export interface Variant {
  combination: Combination;
  variables: Variables;
  manifest: Manifest<Kind>;
  suites: Suite[];
  states: ReadonlyMap<string, State>;
  testers: ReadonlyMap<string, Step>;
  /** What follows "--" on the command line. */
  command?: Step;
}

export type Exclusion = Combination & { suite?: string };

export interface Project {
  file: ManifestFile;
  variants: Variant[];
  exclude: Exclusion[];
}

/** One suite in one combination, which gets an environment of its own. */
export interface Job {
  /** For people: `smoke [fast, tls]`. */
  label: string;
  combination: Combination;
  variant: Variant;
  suite: Suite;
  test: Step;
  /** Why it does not run. */
  skipped?: string;
}
