import { StubctlError } from '../base/errors.js';
import { type Progress, silent } from '../base/progress.js';
import { withLock } from './access.js';
import { takeDown } from './down.js';
import { type EnvironmentRecord, hasExpired } from './record.js';
import type { Runtime } from './runtime.js';

export type Expired = Pick<EnvironmentRecord, 'name' | 'owner' | 'expiresAt'>;

export interface Collected {
  /** In a dry run, those that would be. */
  removed: Expired[];
  failed: (Expired & { error: string })[];
}

function removeIfExpired(runtime: Runtime, name: string): Promise<boolean> {
  const site = runtime.site(name);
  return withLock(site, undefined, async () => {
    // Its owner may have renewed it since it was listed.
    const record = await site.load();
    if (!record || !hasExpired(record)) return false;
    await takeDown(runtime, site, { volumes: true, force: true });
    return true;
  });
}

/** Removes every expired environment with its data, whoever's it is. One that resists does not save the others. */
export async function collectExpired(
  runtime: Runtime,
  { dryRun, progress = silent }: { dryRun?: boolean; progress?: Progress } = {},
): Promise<Collected> {
  const records = (await runtime.environments()).filter((record) => hasExpired(record));
  const expired = records.map(({ name, owner, expiresAt }) => ({ name, owner, expiresAt }));
  if (dryRun) return { removed: expired, failed: [] };
  const collected: Collected = { removed: [], failed: [] };
  for (const environment of expired) {
    progress.working(`Removing ${environment.name}`);
    try {
      if (await removeIfExpired(runtime, environment.name)) collected.removed.push(environment);
    } catch (error) {
      if (!(error instanceof StubctlError)) throw error;
      collected.failed.push({ ...environment, error: error.message });
    }
  }
  return collected;
}
