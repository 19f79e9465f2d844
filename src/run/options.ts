// The library's options. Each means what the flag of the same name does.
import type { SuiteResult } from './results/results.js';

type Value = string | number | boolean;

export interface CommonOptions {
  /** The manifest. By default stubs.yml in `cwd`. */
  file?: string;
  cwd?: string;
  /** The start of the environment's name. */
  name?: string;
  runtime?: string;
  host?: string;
  owner?: string;
  sshKey?: string;
  knownHosts?: string;
  acceptHostKey?: boolean;
  /** For the manifest's `${NAME}`. */
  variables?: Record<string, Value>;
  /** Keys of stubs: `{ 'people.delay': '50ms' }`. */
  set?: Record<string, Value>;
  /** Only these, and what they depend on. */
  stubs?: string[];
  /** The saved state to start from. It is built if need be. */
  state?: string;
  /** False builds states again. */
  cache?: boolean;
  /** Names of the matrix's values. `up` takes the first combination that has them. */
  matrix?: string[];
  /** Adds the standard AWS variables. */
  aws?: boolean;
  /** The folder in which the results get one of their own. Without it, `up` keeps none. */
  results?: string;
  signal?: AbortSignal;
  onProgress?(message: string): void;
}

export interface UpOptions extends CommonOptions {
  /** Turns fixed ports into free ones, for test files that run at once. */
  autoPorts?: boolean;
}

export interface RunOptions extends CommonOptions {
  suites?: string[];
  tags?: string[];
  /** A program and its arguments, to run as the test. */
  command?: string[];
  parallel?: number;
  timeoutMs?: number;
  keep?: boolean;
  failIfSaturated?: boolean;
  junit?: string;
  onOutput?(text: string, stream: 'stdout' | 'stderr', label: string): void;
  onResult?(result: SuiteResult): void;
}
