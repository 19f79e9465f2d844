import { spawn } from 'node:child_process';
import type { Socket } from 'node:net';
import { packageFile } from '../../base/package.js';

/** Its input ends without a line only if this process is gone. */
const SCRIPT = 'read -r _ || "$@"';

/**
 * Has a shell run `command` if this process ends, even by SIGKILL, before it calls the function that this gives.
 * Windows has no such shell, and gets no guard.
 */
export function unlessReleased(command: string[], env: NodeJS.ProcessEnv = {}): () => void {
  if (process.platform === 'win32') return () => undefined;
  const shell = spawn('/bin/sh', ['-c', SCRIPT, 'stubctl-guard', ...command], {
    // The shipped manifest is there, which names no environment and cannot be half edited.
    cwd: packageFile(),
    env: { ...process.env, ...env },
    stdio: ['pipe', 'ignore', 'ignore'],
    detached: true,
  });
  // A guard that could not start, or was killed, changes nothing about the usual clean-up.
  for (const emitter of [shell, shell.stdin]) emitter.on('error', () => undefined);
  shell.unref();
  (shell.stdin as Socket).unref();
  return () => void shell.stdin.end('\n');
}
