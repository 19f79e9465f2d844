// An environment on a host, made with Docker's own client as format 1 has it. Never change these names: add a format.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { GetObjectCommand } from '@aws-sdk/client-s3';
import { expect, it } from 'vitest';
import { s3For } from '../support/storage.js';
import { host } from './support/host.js';
import { project } from './support/project.js';
import { FOR_EVER } from './support/runtime.js';

const FROZEN = join(import.meta.dirname, '../stored/format-1/home/local/stored');
const record = JSON.parse(readFileSync(join(FROZEN, 'environment.json')));

const labels = (traits) =>
  Object.entries({ format: 1, environment: 'stored', ...traits }).map(
    ([trait, value]) => `--label=stubctl.${trait}=${value}`,
  );

async function volume(name, traits) {
  await host.docker('volume', 'create', ...labels(traits), name);
  return (await host.inspect(name)).Mountpoint;
}

async function leaveOnHost() {
  const slot = JSON.stringify({ format: 1, sequence: 1, record });
  const recordFolder = await volume('stubctl.stored.record', { part: 'record' });
  await host.run('sh', '-c', 'printf %s "$1" >"$2"', 'sh', slot, `${recordFolder}/slot-1.json`);
  const data = await volume('stubctl.stored.storage.worker', {
    part: 'data',
    stub: 'storage',
    role: 'worker',
  });
  await host.run('cp', '-RT', join(FROZEN, 'data/storage.worker'), data);
  await host.run('chown', '-R', '1000', data);
  await host.docker('network', 'create', ...labels({ part: 'network' }), 'stubctl.stored');
  const stray = labels({ part: 'process', stub: 'web', role: 'worker', instance: 'ab12' });
  const placed = ['--name=stubctl.stored.web.worker.ab12', '--network=stubctl.stored'];
  await host.docker('run', '--detach', ...placed, ...stray, 'test/node', 'node', '-e', FOR_EVER);
}

it('opens what format 1 left on a host, with its credentials and objects, and removes all of it', async () => {
  await leaveOnHost();
  const stubs = { storage: { kind: 's3', engine: 'embedded', buckets: ['kept'] } };
  const stored = project({ stubs }, { env: { STUBCTL_NAME: 'stored', STUBCTL_OWNER: record.owner } });
  await stored.json('up');
  const variables = await stored.variables();
  expect(variables.STUB_STORAGE_SECRET_KEY).toBe(record.stubs.storage.values.secretKey);
  const { Body } = await s3For(variables).send(
    new GetObjectCommand({ Bucket: 'kept', Key: 'notes/../grüße.txt' }),
  );
  expect(await Body.transformToString()).toBe('kept since format 1\n');
  await stored.json('down', '--volumes');
  expect(await host.traces('stored')).toEqual([]);
});
