import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { exitCodeOf, failedAsMissing, signalGroup } from '../../base/programs.js';
import { type Context, defineStep } from '../plugin.js';
import { COMMAND_RESULTS, commandResult, readAll } from './received.js';

const WINDOWS = process.platform === 'win32';

/** The script goes into a private file, since a command line would show its secrets to every user. */
async function commandFor(script: string, { defer }: Context): Promise<string[]> {
  const folder = await mkdtemp(join(tmpdir(), 'stubctl-check-'));
  defer(() => rm(folder, { recursive: true, force: true }));
  const path = join(folder, WINDOWS ? 'script.ps1' : 'script');
  await writeFile(path, script);
  const shell = WINDOWS ? ['powershell', '-ExecutionPolicy', 'Bypass', '-File'] : ['/bin/sh'];
  return [...(/^#!(.+)/.exec(script)?.[1]?.trim().split(/\s+/) ?? shell), path];
}

/** Venom shows a control character as a space, and suites expect that of coloured output. */
const printable = (output: Buffer) => output.toString().replace(/[^\P{Cc}\s]/gu, ' ');

export const exec = defineStep({
  name: 'exec',
  description: "Runs a script or a command in the suite's folder. It is the type of a step that names none.",
  keys: {
    script: z.string().optional().describe('For /bin/sh, or for the program on its #! line.'),
    command: z.array(z.string()).min(1).optional().describe('A program and its arguments, with no shell.'),
    stdin: z.string().default('').describe('Its input.'),
  },
  results: COMMAND_RESULTS,
  assertions: ['result.code ShouldEqual 0'],
  async run({ script, command, stdin }, context) {
    if ((script === undefined) === (command === undefined))
      throw new Error('Give either "script" or "command".');
    const [program = '', ...args] = command ?? (await commandFor(script ?? '', context));
    const child = spawn(program, args, { cwd: context.folder, detached: !WINDOWS });
    let ended = false;
    // What a finished script left in the background is meant to stay, for the steps that follow.
    context.defer(() => ended || child.pid === undefined || signalGroup(child.pid, 'SIGKILL'));
    // A program that reads no input may be gone before it is written.
    child.stdin.on('error', () => undefined).end(stdin);
    const closed = once(child, 'close').catch((error: unknown) => {
      throw failedAsMissing(error, program) ? new Error(`There is no program "${program}".`) : error;
    });
    const [[code, signal], stdout, stderr] = await Promise.all([
      closed,
      readAll(child.stdout),
      readAll(child.stderr),
    ]);
    ended = true;
    return commandResult(exitCodeOf(code, signal), printable(stdout), printable(stderr));
  },
});
