import { StubctlError } from '../../base/errors.js';
import { OWN_VARIABLES } from '../../stubs/references.js';
import type { Step } from '../model.js';
import { runCommand } from './command.js';
import { runContainer } from './container.js';
import type { Stage } from './stage.js';
import { variablesHere } from './variables.js';

export class StepError extends StubctlError {
  constructor(
    { label }: Step,
    readonly code: number,
  ) {
    super(`"${label}" exited with code ${code}.`);
  }
}

async function exitCodeOf(step: Step, stage: Stage): Promise<number> {
  if ('container' in step) return runContainer(step, stage);
  const { session, env, aws } = stage;
  const variables = await variablesHere(
    session,
    { [OWN_VARIABLES.files]: step.folder, ...env, ...step.env },
    aws,
  );
  return session.shared.during(async () =>
    'command' in step
      ? runCommand(step, variables, stage)
      : (await import('./checks.js')).runCheckFiles(step, variables, stage),
  );
}

/** One after the other, until one fails. */
export async function runSteps(steps: Step[], stage: Stage): Promise<void> {
  for (const step of steps) {
    // However a step ends once it is aborted, the reason is the abort's.
    const code = await exitCodeOf(step, stage).finally(() => stage.signal.throwIfAborted());
    if (code !== 0) throw new StepError(step, code);
  }
}
