import { join } from 'node:path';
import { StubctlError } from '../../base/errors.js';
import { readOwnJson, writeAtomically } from '../../base/files.js';
import type { WorkerContext } from '../../worker/worker.js';
import type { SeedObject } from './config.js';

const FORMAT = 1;

/** Stores the seed files once for each start by `up`: a restart after a crash brings back none that were consumed. */
export async function loadSeed(
  seed: SeedObject[],
  { dataDir, instance, file, log, signal }: WorkerContext,
  put: (object: SeedObject, path: string) => Promise<void>,
): Promise<void> {
  if (seed.length === 0) return;
  const marker = join(dataDir, 'seeded.json');
  const seeded = await readOwnJson<{ format: number; instance: string }>(marker);
  if (seeded && seeded.format !== FORMAT)
    throw new StubctlError(`${marker} has format ${seeded.format}, from a later release. Upgrade stubctl.`);
  if (seeded?.instance === instance) return;
  for (const object of seed) {
    signal.throwIfAborted();
    await put(object, file(object.attachment));
  }
  await writeAtomically(marker, JSON.stringify({ format: FORMAT, instance }));
  log.info({ objects: seed.length }, 'seeded');
}
