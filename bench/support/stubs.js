import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { run } from './processes.js';

const STUBCTL = [process.execPath, join(import.meta.dirname, '../../bin/stubctl.js')];

/** A folder with its own state, in which the real CLI runs. Whatever it starts inherits `cores`. */
export function workspace({ manifest, cores, variables } = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'stubctl-bench-'));
  if (manifest) writeFileSync(join(folder, 'stubs.yml'), JSON.stringify(manifest));
  const env = { ...process.env, ...variables, STUBCTL_HOME: join(folder, 'home') };
  const stubctl = (...args) => run([...STUBCTL, ...args], { cwd: folder, env, cores });
  const json = async (...args) => JSON.parse(await stubctl(...args, '--json'));
  return {
    folder,
    stubctl,
    json,
    status: async (name) => (await json('status')).stubs.find((stub) => stub.name === name),
    async remove() {
      await stubctl('down', '--volumes');
      rmSync(folder, { recursive: true, force: true });
    },
  };
}
