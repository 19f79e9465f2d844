// Runs inside the sandbox, and prints its rounds as JSON.
import { mkdirSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { host } from '../../test/docker/support/host.js';
import { inTurns, timeMs } from '../support/figures.js';
import { run } from '../support/processes.js';
import { workspace } from '../support/stubs.js';
import { copyOf, upAndDown } from './script.js';

const ROUNDS = 3;

process.env.STUBCTL_HOST = host.url;
const { folder, stubctl, json, remove } = workspace();
const UP = ['up', '--engine', 'embedded'];

/** The variables under which `ssh` opens one connection for a whole script, as Docker's documentation advises. */
function sharingConnections() {
  const bin = join(folder, 'bin');
  const options = `-o ControlMaster=auto -o ControlPersist=2 -o ControlPath=${folder}/ssh`;
  mkdirSync(bin);
  writeFileSync(join(bin, 'ssh'), `#!/bin/sh\nexec ${process.env.TEST_SANDBOX}/bin/ssh ${options} "$@"\n`, {
    mode: 0o755,
  });
  return { ...process.env, PATH: bin + delimiter + process.env.PATH };
}

const { stubs } = await json(...UP);
const copies = await Promise.all(stubs.map((stub) => copyOf(stub, folder)));
await stubctl('down');

const shared = sharingConnections();
const dockerWith =
  (env) =>
  (...args) =>
    run(['docker', '-H', host.url, ...args], { env });
const rounds = await inTurns(ROUNDS, {
  stubctl: () => timeMs(() => stubctl(...UP).then(() => stubctl('down'))),
  script: () => timeMs(() => upAndDown(dockerWith(process.env), copies)),
  multiplexed: () => timeMs(() => upAndDown(dockerWith(shared), copies)),
});
await remove();
console.log(JSON.stringify({ containers: copies.length, rounds }));
