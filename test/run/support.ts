import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { packageFile } from '../../src/base/package.js';
import { launchStubctl, stubctl } from '../support/cli.js';
import { folderWith } from '../support/folder.js';
import { manifestText } from '../support/manifest.js';
import { liveProcesses } from '../support/processes.js';

/** A service that starts at once, and does nothing. */
export const idle = { kind: 'service', command: ['sleep', '600'] };

/** A folder with a state folder of its own, in which the real CLI runs. */
export function workspace(manifest, files = {}, env = {}) {
  const [cwd, home] = [folderWith(files), folderWith()];
  const options = { cwd, env: { STUBCTL_HOME: home, ...env } };
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  if (manifest) write('stubs.yml', manifestText(manifest));
  return {
    cwd,
    home,
    options,
    write,
    read: (name) => readFileSync(join(cwd, name), 'utf8'),
    stubctl: (...args) => stubctl(args, options),
    launch: (...args) => launchStubctl(args, options),
    /** `stubctl run --json`, as its results with the exit code and stderr. */
    async run(...args) {
      const { code, stdout, stderr } = await stubctl(['run', '--json', ...args], options);
      if (!stdout) throw new Error(stderr);
      return { code, stderr, ...JSON.parse(stdout) };
    },
    /** The local environments and the processes that are left. */
    traces: () => [
      ...(existsSync(join(home, 'local')) ? readdirSync(join(home, 'local')) : []),
      ...liveProcesses().flatMap(({ command }) => (command.includes(home) ? command : [])),
    ],
  };
}

export function exampleWorkspace(env) {
  const space = workspace(undefined, {}, env);
  cpSync(packageFile('examples/run-quotes'), space.cwd, { recursive: true });
  return space;
}

export const statusesOf = ({ suites }) =>
  Object.fromEntries(suites.map(({ label, status }) => [label, status]));

/** A file of a suite's results. */
export const resultFile = ({ folder }, path) => readFileSync(join(folder, path), 'utf8');

export const EXAMPLE_PASSED = {
  'quote [standard, script]': 'passed',
  'quote [standard, checks]': 'passed',
  'quote [exempt, script]': 'passed',
  'quote [exempt, checks]': 'passed',
};
