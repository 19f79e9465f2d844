import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { launchStubctl, stubctl, stubctlJson } from '../../support/cli.js';
import { folderWith } from '../../support/folder.js';
import { manifestText } from '../../support/manifest.js';
import { host } from './host.js';

/**
 * A folder in which the real CLI runs against a Docker host, under an environment name of its own.
 * With no manifest, the shipped one serves. `env` adds variables, and may replace `STUBCTL_HOST`.
 */
export function project(manifest, { files = {}, env = {}, on = host } = {}) {
  const cwd = folderWith(files);
  const name = env.STUBCTL_NAME ?? basename(cwd).toLowerCase();
  const options = { cwd, env: { STUBCTL_HOST: on.url, STUBCTL_NAME: name, ...env } };
  const write = (next) => writeFileSync(join(cwd, 'stubs.yml'), manifestText(next));
  const json = (...args) => stubctlJson(args, options);
  if (manifest) write(manifest);
  return {
    name,
    cwd,
    write,
    /** Demands success. */
    json,
    /** Gives `{ code, stdout, stderr }`. */
    run: (...args) => stubctl(args, options),
    launch: (...args) => launchStubctl(args, options),
    status: async (stub) => (await json('status')).stubs.find((found) => found.name === stub),
    variables: async () => JSON.parse((await stubctl(['env', '--format', 'json'], options)).stdout),
    remove: () => json('down', '--volumes', '--force'),
  };
}
