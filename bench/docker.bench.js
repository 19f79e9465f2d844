// A warm `up` and `down` over SSH, beside a script of `docker -H ssh://` commands. It needs root: see docs/docker.md.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { medianOf, medianRatio } from './support/figures.js';

const SANDBOX = join(import.meta.dirname, '../test/docker/harness/sandbox');
const ROUNDS = join(import.meta.dirname, 'docker/rounds.js');

export default async function measure() {
  const options = { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] };
  const { status, stdout } = spawnSync('bash', [SANDBOX, process.execPath, ROUNDS], options);
  if (status !== 0) throw new Error('The rounds in the sandbox failed.');
  const { containers, rounds } = JSON.parse(stdout);
  const seconds = (name) => `${(medianOf(rounds, name) / 1000).toFixed(1)} s`;
  const beside = (title, peer) => {
    const ratio = medianRatio(rounds, 'stubctl', peer);
    return {
      title: `warm up and down of ${containers} containers, ${title}`,
      measured: `${ratio.toFixed(2)} x (${seconds('stubctl')} to ${seconds(peer)})`,
      target: 'at most 1 x',
      met: ratio <= 1,
    };
  };
  return [
    beside('to a script of docker -H ssh://', 'script'),
    beside('to that script over one shared SSH connection', 'multiplexed'),
  ];
}
