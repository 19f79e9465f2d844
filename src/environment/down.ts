import { checkStubNames } from '../manifest/names.js';
import { type Actor, checkOwner, withLock } from './access.js';
import type { Environment } from './control.js';
import { removeCertificates } from './exports.js';
import { DamagedRecordError, type EnvironmentRecord } from './record.js';
import type { ProcessId, Runtime, Site } from './runtime.js';

export interface DownOptions extends Actor {
  /** None means all. Stubs that depend on these keep running, which is how to stage an outage. */
  stubs?: string[];
  volumes?: boolean;
  signal?: AbortSignal;
  /** The last chance to hear from the stubs that are about to stop. */
  beforeStopping?(environment: Environment, stubs: string[]): Promise<void>;
}

/** Those that depend on a stub go before it, so that they can finish what they are doing. */
export async function endInOrder(
  ids: ProcessId[],
  record: EnvironmentRecord | undefined,
  end: (id: ProcessId) => Promise<void>,
): Promise<void> {
  let left = ids;
  while (left.length > 0) {
    const needed = new Set(left.flatMap(({ stub }) => record?.stubs[stub]?.dependsOn ?? []));
    const free = left.filter(({ stub }) => !needed.has(stub));
    // Stubs that were started from different versions of a manifest can form a cycle.
    const wave = free.length > 0 ? free : left;
    await Promise.all(wave.map(end));
    left = left.filter((id) => !wave.includes(id));
  }
}

async function loadUnlessDamaged(site: Site): Promise<EnvironmentRecord | undefined> {
  try {
    return await site.load();
  } catch (error) {
    if (error instanceof DamagedRecordError) return undefined;
    throw error;
  }
}

/** For a caller that holds the lock. */
export async function takeDown(runtime: Runtime, site: Site, options: DownOptions): Promise<string[]> {
  const { stubs: named = [], volumes } = options;
  const everything = named.length === 0;
  const record = everything && volumes ? await loadUnlessDamaged(site) : await site.load();
  checkOwner(runtime, record, options);
  const known = Object.keys(record?.stubs ?? {});
  if (record) checkStubNames(named, known);
  const isChosen = (stub: string) => everything || named.includes(stub);

  // The runtime's own list, not the record's: it also holds what a killed `up` left.
  const ids = (await site.processes()).map(({ id }) => id);
  const going = ids.filter(({ stub }) => isChosen(stub));
  const running = known.filter((stub) => isChosen(stub) && !record?.stubs[stub]?.stopped);
  if (record && running.length > 0) await options.beforeStopping?.({ site, record }, running);
  await endInOrder(going, record, (id) => site.remove(id));
  if (going.length === ids.length) await site.vacate();

  const chosen = known.filter(isChosen);
  if (record && !(volumes && chosen.length === known.length)) {
    for (const [name, stub] of Object.entries(record.stubs).filter(([name]) => isChosen(name))) {
      if (volumes) await site.removeData(name);
      if (volumes) delete record.stubs[name];
      else stub.stopped = true;
    }
    await site.save(record);
  } else if (volumes && going.length === ids.length) {
    await site.destroy();
    if (record) await removeCertificates(record);
  }
  return [...new Set([...(volumes ? chosen : []), ...going.map(({ stub }) => stub)])];
}

/** Resolves to the names of the stubs that it stopped or whose data it removed. */
export function down(runtime: Runtime, name: string, options: DownOptions = {}): Promise<string[]> {
  const site = runtime.site(name);
  return withLock(site, options.signal, () => takeDown(runtime, site, options));
}
