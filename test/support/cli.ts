import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { packageFile } from '../../src/base/package.js';

/** Starts a program. `result` is `{ code, stdout, stderr }`, and `output` holds what has come so far. */
export function launch(program, args, { env = {}, input = '', ...options } = {}) {
  const child = spawn(program, args, { ...options, env: { ...process.env, npm_package_name: '', ...env } });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  // A program that reads no input may be gone before it is written.
  child.stdin.on('error', () => undefined).end(input);
  return { child, output, result: once(child, 'close').then(([code]) => ({ code, ...output })) };
}

export const launchStubctl = (args, options) =>
  launch(process.execPath, [packageFile('bin/stubctl.js'), ...args], options);

/** Runs the real CLI to its end. */
export const stubctl = (args, options) => launchStubctl(args, options).result;

/** Runs it, demands success, and parses its output. */
export async function stubctlJson(args, options) {
  const { code, stdout, stderr } = await stubctl([...args, '--json'], options);
  if (code !== 0) throw new Error(`stubctl ${args.join(' ')} exited with ${code}: ${stderr}`);
  return JSON.parse(stdout);
}
