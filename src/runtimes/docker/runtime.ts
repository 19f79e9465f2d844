import { StubctlError } from '../../base/errors.js';
import type { Progress } from '../../base/progress.js';
import type { EnvironmentRecord } from '../../environment/record.js';
import type { Runtime, Site } from '../../environment/runtime.js';
import type { Engine } from './engine/engine.js';
import { listVolumes } from './engine/objects.js';
import { type Host, hostOf } from './host.js';
import { DockerSite } from './site.js';
import { having, LABEL } from './spec/names.js';

async function namesOn({ engine }: Host): Promise<string[]> {
  const volumes = await listVolumes(engine, having({ part: 'record' }));
  return volumes.flatMap(({ Labels }) => Labels[LABEL.environment] ?? []).sort();
}

/** One unreadable record must not stand in the way of the other environments. */
async function loadOrWarn(host: Host, name: string): Promise<EnvironmentRecord | undefined> {
  try {
    return await new DockerSite(host, name).load();
  } catch (error) {
    if (!(error instanceof StubctlError)) throw error;
    // An engine that is out of reach fails here too, and a record that has just gone is no news.
    if ((await namesOn(host)).includes(name)) host.progress.note(error.message);
    return undefined;
  }
}

export async function recordsOn(
  host: Host,
  isWanted: (name: string) => boolean,
): Promise<EnvironmentRecord[]> {
  const names = (await namesOn(host)).filter(isWanted);
  const records = await Promise.all(names.map((name) => loadOrWarn(host, name)));
  return records.filter((record) => record !== undefined);
}

/** Containers on one engine, here or on a host that several people use. The host itself is the record. */
export class DockerRuntime implements Runtime {
  readonly name = 'docker';
  readonly containers = true;
  readonly shared = true;
  readonly remoteHost?: string;
  private readonly host: Host;

  constructor(engine: Engine, progress: Progress) {
    this.host = hostOf(engine, progress);
    this.remoteHost = engine.link.remoteHost;
  }

  environments(): Promise<EnvironmentRecord[]> {
    // A name with a dot is another runtime's.
    return recordsOn(this.host, (name) => !name.includes('.'));
  }

  site(environment: string): Site {
    return new DockerSite(this.host, environment);
  }

  portHolder(address: string, port: number): Promise<string | undefined> {
    return this.host.ports.holder(address, port);
  }

  close(): Promise<void> {
    return this.host.engine.close();
  }
}
