// Other people's programs on this machine: finding them, signalling them, and how they ended.
import { spawnSync } from 'node:child_process';
import { accessSync, constants, statSync } from 'node:fs';
import { constants as os } from 'node:os';
import { delimiter, join } from 'node:path';
import { hasCode } from './errors.js';

/** As a shell and `timeout` have them. */
export const EXIT = { timedOut: 124, cannotRun: 126, notFound: 127, bySignal: 128, killed: 137 };

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A path is left for the start to judge, since it may be relative to a working folder that does not exist yet. */
export function isMissingCommand(program: string): boolean {
  if (/[\\/]/.test(program)) return false;
  const endings = ['', ...(process.env.PATHEXT?.split(delimiter) ?? [])];
  const folders = process.env.PATH?.split(delimiter) ?? [];
  return !folders.some((folder) => endings.some((ending) => isExecutable(join(folder, program + ending))));
}

/** A search of the PATH fails with EACCES, not ENOENT, if any of its folders is closed to this user. */
export function failedAsMissing(error: unknown, program: string): boolean {
  return hasCode(error, 'ENOENT') || (hasCode(error, 'EACCES') && isMissingCommand(program));
}

/** Signals a process that leads a group, and whatever it started. */
export function signalGroup(pid: number, signal: NodeJS.Signals): void {
  if (process.platform === 'win32') {
    // Windows has neither groups nor a signal that asks.
    spawnSync('taskkill', ['/PID', String(pid), '/T', '/F'], { stdio: 'ignore', windowsHide: true });
    return;
  }
  try {
    process.kill(-pid, signal);
  } catch (error) {
    // macOS answers EPERM for a group of zombies.
    if (!hasCode(error, 'ESRCH', 'EPERM')) throw error;
  }
}

/** As a shell has it, from what a child's `close` event gives. */
export function exitCodeOf(code: number | null, signal: NodeJS.Signals | null): number {
  if (signal) return EXIT.bySignal + os.signals[signal];
  return code !== null && code >= 0 ? code : EXIT.notFound;
}
