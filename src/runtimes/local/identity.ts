import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { hasCode } from '../../base/errors.js';

/** A process id is reused; an id together with a start time is not. */
export interface Identity {
  pid: number;
  born: string;
}

const STAT_FIELD = { state: 0, startTime: 19 };

/** The fields of /proc/PID/stat that follow the program's name, which may itself hold spaces and brackets. */
export function startTimeIn(stat: string): string | undefined {
  const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
  const isDead = ['Z', 'X'].includes(fields[STAT_FIELD.state] ?? 'X');
  return isDead ? undefined : fields[STAT_FIELD.startTime];
}

function bornOnLinux(pid: number): string | undefined {
  try {
    const ticksSinceBoot = startTimeIn(readFileSync(`/proc/${pid}/stat`, 'latin1'));
    return (
      ticksSinceBoot &&
      `${readFileSync('/proc/sys/kernel/random/boot_id', 'latin1').trim()}/${ticksSinceBoot}`
    );
  } catch (error) {
    if (hasCode(error, 'ENOENT', 'ESRCH')) return undefined;
    throw error;
  }
}

/** Far cheaper than asking a program, and enough for a process that has gone. */
function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return !hasCode(error, 'ESRCH');
  }
}

function bornElsewhere(pid: number): string | undefined {
  if (!exists(pid)) return undefined;
  const [program, args] =
    process.platform === 'win32'
      ? [
          'powershell',
          ['-NoProfile', '-Command', `(Get-Process -Id ${pid} -ErrorAction Stop).StartTime.ToFileTimeUtc()`],
        ]
      : ['ps', ['-o', 'lstart=', '-o', 'stat=', '-p', String(pid)]];
  try {
    const env = { ...process.env, LC_ALL: 'C', TZ: 'UTC' };
    const answer = execFileSync(program, args, { env, encoding: 'utf8', stdio: 'pipe', windowsHide: true });
    // ps still lists a process that has ended, in the state Z, until its parent asks for it.
    const [, born, state = ''] = /^\s*(.*\d)(?:\s+(\S+))?\s*$/.exec(answer) ?? [];
    return state.startsWith('Z') ? undefined : born;
  } catch (error) {
    // Both programs fail when there is no such process.
    if (error instanceof Error && 'status' in error && error.status) return undefined;
    throw error;
  }
}

export function identify(pid: number): Identity | undefined {
  const born = process.platform === 'linux' ? bornOnLinux(pid) : bornElsewhere(pid);
  return born ? { pid, born } : undefined;
}

export function isAlive(identity: Identity | undefined): identity is Identity {
  return identity !== undefined && identify(identity.pid)?.born === identity.born;
}
