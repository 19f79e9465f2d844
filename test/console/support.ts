import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { launchStubctl } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { eventually } from '../support/stubs.js';

/** A double for the program that `--open` starts. `given` resolves to its command line. */
export function browserDouble() {
  const program = join(
    folderWith({ browser: '#!/bin/sh\necho "$*" > "$0.part" && mv "$0.part" "$0.args"\n' }),
    'browser',
  );
  chmodSync(program, 0o700);
  const given = () => eventually(() => readFileSync(`${program}.args`, 'utf8').trim());
  return { env: { BROWSER: program }, given };
}

/** Runs the real `stubctl ui` until `stop`. */
export async function startUi(args = [], options = {}) {
  const { child, output, result } = launchStubctl(['ui', '--json', ...args], options);
  const printed = eventually(() => JSON.parse(output.stdout));
  const { url: link } = await printed.catch((cause) => {
    child.kill();
    throw new Error(`stubctl ui did not start: ${output.stderr}`, { cause });
  });
  const { origin, hash } = new URL(link);
  const stop = () => {
    child.kill('SIGINT');
    return result;
  };
  return { link, origin, token: new URLSearchParams(hash.slice(1)).get('token'), stop };
}
