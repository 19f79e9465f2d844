// The peer: what a careful person would script with Docker's client, to start the very containers that stubctl does.
import { chmodSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { host } from '../../test/docker/support/host.js';
import { untilAnswers } from '../support/processes.js';

const NETWORK = 'scripted';

/** Takes a running stub's image, limits, ports and files. */
export async function copyOf({ name, container }, folder) {
  const { Config, HostConfig, Mounts } = await host.inspect(container);
  const spec = join(folder, `${name}.json`);
  await host.docker('cp', `${container}:/work/worker.json`, spec);
  chmodSync(spec, 0o644);
  const { control, peers } = JSON.parse(readFileSync(spec, 'utf8'));
  const options = [
    `--name=${name}`,
    `--network=${NETWORK}`,
    '--restart=unless-stopped',
    '--workdir=/work',
    `--volume=${Mounts[0].Name}:/work/data`,
    // The control port too, so that the script can probe it with no SSH at all.
    ...Object.values(HostConfig.PortBindings).map(([{ HostPort }]) => `--publish=${HostPort}:${HostPort}`),
    ...HostConfig.Ulimits.map(({ Name, Hard }) => `--ulimit=${Name}=${Hard}`),
  ];
  const needs = Object.keys(peers).filter((peer) => peer !== name);
  return { name, needs, control, spec, create: [...options, Config.Image, ...Config.Cmd] };
}

function untilReady({ control }) {
  const headers = { authorization: `Bearer ${control.token}`, connection: 'close' };
  return untilAnswers(async () => {
    const { state } = await (
      await fetch(`http://${host.address}:${control.port}/status`, { headers })
    ).json();
    if (state !== 'ready') throw new Error(state);
  });
}

const names = (copies) => copies.map(({ name }) => name);

/** One command after another, each for as many containers as it can take. */
export async function upAndDown(docker, copies) {
  await docker('network', 'create', NETWORK);
  for (const { name, create, spec } of copies) {
    await docker('create', ...create);
    await docker('cp', spec, `${name}:/work/worker.json`);
  }
  for (const wave of [
    copies.filter(({ needs }) => needs.length === 0),
    copies.filter(({ needs }) => needs.length > 0),
  ]) {
    await docker('start', ...names(wave));
    await Promise.all(wave.map(untilReady));
  }
  await docker('stop', ...names(copies));
  await docker('rm', ...names(copies));
  await docker('network', 'rm', NETWORK);
}
