import { StubctlError } from '../base/errors.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** Turns Ctrl-C and its relatives into an abort, so that `work` can clean up. A second one ends the process. */
export async function interruptible<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  const interruptedAt: number[] = [];
  const onSignal = () => {
    interruptedAt.push(Date.now());
    // npm passes a terminal's Ctrl-C on, so that one key press can arrive twice.
    if (Date.now() - (interruptedAt[0] ?? 0) > 1000) process.exit(1);
    controller.abort(new StubctlError('Interrupted.'));
  };
  for (const signal of SIGNALS) process.on(signal, onSignal);
  try {
    return await work(controller.signal);
  } catch (error) {
    throw controller.signal.aborted ? controller.signal.reason : error;
  } finally {
    for (const signal of SIGNALS) process.off(signal, onSignal);
  }
}
