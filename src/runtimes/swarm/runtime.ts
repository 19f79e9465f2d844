import type { EnvironmentRecord } from '../../environment/record.js';
import type { Node, Runtime, Site } from '../../environment/runtime.js';
import { recordsOn } from '../docker/runtime.js';
import type { Nodes } from './nodes.js';
import { SwarmSite } from './site.js';
import { environmentOf } from './spec/names.js';

/** Services on the nodes of a Docker swarm. The manager that the user names is the record. */
export class SwarmRuntime implements Runtime {
  readonly name = 'swarm';
  readonly containers = true;
  readonly shared = true;
  /** Set even for this machine, since Swarm publishes a port on every address. */
  readonly remoteHost: string;

  constructor(private readonly swarm: Nodes) {
    this.remoteHost = swarm.manager.host;
  }

  environments(): Promise<EnvironmentRecord[]> {
    return recordsOn(this.swarm.manager.machine, (scope) => environmentOf(scope) !== undefined);
  }

  site(environment: string): Site {
    return new SwarmSite(this.swarm, environment);
  }

  nodes(): Promise<Node[]> {
    return this.swarm.usable();
  }

  /** A port is free only if it is on every node, so that a stub has the same one wherever it runs. */
  async portHolder(address: string, port: number): Promise<string | undefined> {
    const holders = (await this.nodes()).map(({ id }) =>
      this.swarm.on(id, ({ ports }) => ports.holder(address, port)),
    );
    return (await Promise.all(holders)).find((holder) => holder !== undefined);
  }

  close(): Promise<void> {
    return this.swarm.close();
  }
}
