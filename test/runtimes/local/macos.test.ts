// The code for macOS, on this machine's own ps and sockets.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { afterEach, beforeEach, expect, it, onTestFinished } from 'vitest';
import { silent } from '../../../src/base/progress.js';
import { identify, isAlive } from '../../../src/runtimes/local/identity.js';
import { LocalRuntime } from '../../../src/runtimes/local/runtime.js';
import { liveProcesses, occupyPort } from '../../support/processes.js';
import { eventually } from '../../support/stubs.js';

const { platform } = process;
const pretend = (value) => void Object.defineProperty(process, 'platform', { value });

beforeEach(() => pretend('darwin'));
afterEach(() => pretend(platform));

it('knows a process by its start time, and takes one that nobody has waited for as ended', async () => {
  const parent = spawn('sh', ['-c', 'sleep 60 & echo $!; exec sleep 60']);
  onTestFinished(() => void parent.kill());
  const pid = Number(await once(parent.stdout, 'data'));
  const identity = identify(pid);
  expect(identity.born).toMatch(/\d\d:\d\d:\d\d \d{4}$/);
  expect([isAlive(identity), isAlive({ pid, born: 'earlier' })]).toEqual([true, false]);
  await eventually(() =>
    expect(liveProcesses().find((found) => found.pid === parent.pid).command).toBe('sleep 60'),
  );
  process.kill(pid);
  await eventually(() => expect(isAlive(identity)).toBe(false));
  expect(process.kill(pid, 0)).toBe(true);
});

it('tells a port that is taken from one that is free', async () => {
  const runtime = new LocalRuntime(silent);
  const { port, release } = await occupyPort();
  expect(await runtime.portHolder('127.0.0.1', port)).toBe('another program');
  await release();
  expect(await runtime.portHolder('127.0.0.1', port)).toBeUndefined();
});
