import type { RunResult as CheckResults } from '../../check/results.js';
import type { Variables } from '../../environment/variables.js';
import type { Session } from '../session/session.js';

export type Stream = 'stdout' | 'stderr';

/** Where a step runs, and where what it says goes. */
export interface Stage {
  session: Session;
  /** The matrix's and the suite's. They may refer to the environment's. */
  env: Variables;
  /** Adds the standard AWS variables, on this machine. */
  aws?: boolean;
  /** A command reads this process's input. With `terminal` it writes straight to its output too. */
  attached?: 'input' | 'terminal';
  signal: AbortSignal;
  output(text: string, stream: Stream): void;
  onChecks?(results: CheckResults): void;
}
