import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import spawn from 'cross-spawn';
import { messageOf } from '../../base/errors.js';
import { EXIT, exitCodeOf, failedAsMissing, signalGroup } from '../../base/programs.js';
import type { Variables } from '../../environment/variables.js';
import { filled } from '../../environment/wiring.js';
import { unlessReleased } from '../session/guard.js';
import type { Stage } from './stage.js';

const STOP_GRACE_MS = 5000;
/** A daemon that it started may hold its pipes for ever. */
const PIPES_CLOSE_WITHIN_MS = 1000;

/** Nothing that it started outlives it, or this process. */
async function untilEnded(child: ChildProcess, pid: number, signal: AbortSignal): Promise<number> {
  const release = unlessReleased(['kill', '-s', 'KILL', '--', `-${pid}`]);
  const timers: NodeJS.Timeout[] = [];
  // A group keeps its id while it has members. Windows may give an ended process's id to another at once.
  const kill = () => (process.platform === 'win32' && child.exitCode !== null) || signalGroup(pid, 'SIGKILL');
  const sweep = () => {
    kill();
    const closePipes = () => [child.stdout, child.stderr].map((output) => output?.destroy());
    timers.push(setTimeout(closePipes, PIPES_CLOSE_WITHIN_MS));
  };
  const stop = () => {
    signalGroup(pid, 'SIGTERM');
    timers.push(setTimeout(sweep, STOP_GRACE_MS));
  };
  signal.addEventListener('abort', stop);
  // A shell ends at once when asked, while the program under it still has its time.
  child.once('exit', () => signal.aborted || sweep());
  try {
    const [code, killedBy] = await once(child, 'close');
    return exitCodeOf(code, killedBy);
  } finally {
    signal.removeEventListener('abort', stop);
    for (const timer of timers) clearTimeout(timer);
    kill();
    release();
  }
}

/** Runs a program on this machine, in a process group of its own, and gives its exit code. */
export async function runCommand(
  { command, folder }: { command: string[]; folder: string },
  variables: Variables,
  { signal, output, attached }: Stage,
): Promise<number> {
  signal.throwIfAborted();
  const [program = '', ...args] = command.map((word) => filled(word, variables));
  const outputs = attached === 'terminal' ? 'inherit' : 'pipe';
  const child = spawn(program, args, {
    cwd: folder,
    env: { ...process.env, ...variables },
    stdio: [attached ? 'inherit' : 'ignore', outputs, outputs],
    detached: process.platform !== 'win32',
  });
  for (const stream of ['stdout', 'stderr'] as const)
    child[stream]?.setEncoding('utf8').on('data', (text) => output(text, stream));
  if (child.pid !== undefined) return untilEnded(child, child.pid, signal);
  const [error] = await once(child, 'error');
  const isMissing = failedAsMissing(error, program);
  output(
    isMissing ? `There is no program "${program}".\n` : `Cannot run "${program}": ${messageOf(error)}\n`,
    'stderr',
  );
  return isMissing ? EXIT.notFound : EXIT.cannotRun;
}
