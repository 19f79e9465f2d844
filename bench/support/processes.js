import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { promisify } from 'node:util';

export const SERVER_CORE = '0';
export const CLIENT_CORE = '1';

const pinned = (command, cores) => (cores ? ['taskset', '-c', cores, ...command] : command);

/** Runs a command to its end, on `cores` if given, and gives its output. */
export async function run(command, { cores, ...options } = {}) {
  const [program, ...args] = pinned(command, cores);
  return (await promisify(execFile)(program, args, { maxBuffer: 1 << 28, ...options })).stdout;
}

/** Starts a server, on `cores` if given. */
export function serve(command, { cores, ...options } = {}) {
  const [program, ...args] = pinned(command, cores);
  const child = spawn(program, args, { stdio: 'ignore', ...options });
  const ended = once(child, 'exit');
  const stop = async () => {
    child.kill();
    await ended;
  };
  return { pid: child.pid, child, stop };
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Waits until `probe` stops failing. */
export async function untilAnswers(probe, timeoutMs = 120_000) {
  for (const deadline = Date.now() + timeoutMs; ; await sleep(20)) {
    try {
      return await probe();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Of all its threads, in the kernel too. */
export function cpuTicks(pid) {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ').at(-1).split(' ');
  return Number(fields[11]) + Number(fields[12]);
}

/** `VmRSS` is the resident memory now, and `VmHWM` its peak. */
export function memoryMb(pid, field = 'VmRSS') {
  return (
    Number(new RegExp(`${field}:\\s*(\\d+)`).exec(readFileSync(`/proc/${pid}/status`, 'utf8'))[1]) / 1024
  );
}
