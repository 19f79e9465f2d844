import { setTimeout as sleep } from 'node:timers/promises';
import { EXIT } from '../../base/programs.js';
import type { Engine } from './engine/engine.js';
import { EngineError } from './engine/errors.js';

const POLL_MS = 50;
const PATIENCE_MS = 30_000;

async function exitCodeOf(engine: Engine, name: string, command: string[]): Promise<number> {
  const { id } = await engine.call((docker) => docker.getContainer(name).exec({ Cmd: command }));
  const started = await engine.call((docker) => docker.getExec(id).start({ Detach: true }));
  started.resume();
  for (const deadline = Date.now() + PATIENCE_MS; Date.now() < deadline; await sleep(POLL_MS)) {
    const { Running, ExitCode } = await engine.call((docker) => docker.getExec(id).inspect());
    if (!Running && ExitCode !== null) return ExitCode;
  }
  return EXIT.timedOut;
}

/** Runs a command in a container, and gives its exit code. */
export async function execIn(engine: Engine, name: string, command: string[]): Promise<number> {
  try {
    return await exitCodeOf(engine, name, command);
  } catch (error) {
    // The container has just ended. Its state and its log say why, and this error would not.
    if (error instanceof EngineError && !/executable file not found/.test(error.reason))
      return EXIT.cannotRun;
    throw error;
  }
}
